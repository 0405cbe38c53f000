// The labels of a TIFF's array, and what is kept for writing it back.
import { sizeOf } from "@nanvolve/core/internal";
import { viewOf } from "../bytes/source.js";
import { fileLabels } from "../contents/labels.js";
import { mapAxes } from "../contents/maps.js";
import { MARKS } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { FileLabels } from "../contents/stored.js";
import type { TiffItem, TiffSource } from "../contents/tiff-source.js";
import { type Arrangement, type Extent, lengthsOf, shapeOf } from "./arrangement.js";
import { NAME_ITEM } from "./band-axes.js";
import { georeferenceOf } from "./georeference.js";
import { COLOURS, itemIn, type Metadata } from "./metadata.js";
import { hasOneImage } from "./ome.js";
import { hasPalette, isFloat } from "./picture.js";
import { placingOf } from "./placing.js";
import { framesIn, KINDS, stackAxesOf, TABLE_BYTES } from "./stacks.js";
import type { Page } from "./tags.js";
import { isImageJ, isOme, measuredAxis, resolutionOf } from "./voxels.js";

const TEXT_TAGS = [
  "DocumentName",
  "ImageDescription",
  "Make",
  "Model",
  "Software",
  "DateTime",
  "Artist",
  "HostComputer",
  "Copyright",
] as const;

/** Items that describe the old values, or that are made again on writing. */
const isStale = ({ name, domain }: TiffItem) =>
  domain
    ? /^(RPC|IMAGE_STRUCTURE)$/.test(domain)
    : /^(STATISTICS_|NANVOLVE_|(AREA_OR_POINT|history)$)/.test(name) || Object.values<string>(MARKS).includes(name);

export function labelsOf(page: Page, metadata: Metadata, arrangement: Arrangement, options: ReadOptions): FileLabels {
  const { pages, leading, trailing } = arrangement;
  const shape = shapeOf(page, arrangement);
  const rows = pages.length + leading.length;
  const plane = shape.slice(rows, rows + 2);
  const { crs: stated, system } = georeferenceOf(page, metadata);
  const placing = placingOf(page, metadata);
  // Beside those, GDAL takes the identity for no transform at all.
  const isPlaced =
    (placing.controlPoints ?? placing.camera) && /^(1,0,0,0,1,0|undefined)$/.test(String(stated?.transform));
  const crs = isPlaced ? undefined : stated;
  const axesOf = (extents: Extent[]) => extents.map(({ axis }) => axis);
  const across = crs ? mapAxes(crs, plane) : ["y", "x"].map((name, axis) => measuredAxis(page, name, plane[axis]));
  const axes = [...axesOf([...pages, ...leading]), ...across, ...axesOf(trailing)];

  const isColoured = hasPalette(page) && options.palette;
  const stored = isColoured ? [] : arrangement.bands.map((band) => metadata.bands[band]);
  const hasScale = stored.some(({ scale, offset }) => scale !== 1 || offset !== 0);
  const bands = isColoured
    ? COLOURS.map((colour) => ({ name: "", unit: "", colour, items: [] }))
    : stored.map(({ name, unit, colour, items }) => {
        // A scale's unit is not that of the numbers as they are stored.
        return {
          name,
          unit: hasScale && options.scale === false ? "" : unit,
          colour,
          items: items.filter((item) => !isStale(item)),
        };
      });
  const shared = (key: "name" | "unit") =>
    bands.every((band) => band[key] === bands[0][key]) ? bands[0][key] : undefined;
  const isArranged = (tag: string) =>
    tag === "ImageDescription" && (isImageJ(page) || isOme(page) || page.text(tag).startsWith('{"shape"'));
  const [x, y] = resolutionOf(page);
  const tiff: TiffSource = {
    axes: { rows, bands: leading.length === 0 && trailing.length > 0 ? rows + 2 : undefined },
    noData: hasScale && options.scale !== false ? undefined : stored[0]?.noData,
    bands,
    // GDAL takes the table even from a page that is marked as grey.
    colours:
      page.has("ColorMap") && !isColoured && !hasScale ? [...page.list("ColorMap").subarray(0, 3 << 16)] : undefined,
    isPlanar: page.number("PlanarConfiguration", 1) === 2,
    items: metadata.items.filter((item) => !isStale(item)),
    texts: Object.fromEntries(
      TEXT_TAGS.filter((tag) => page.has(tag) && !isArranged(tag)).map((tag) => [tag, page.text(tag)]),
    ),
    resolution: x > 0 && y > 0 ? [x, y, page.list("ResolutionUnit")[0] ?? 2] : undefined,
    ...placing,
    system: isPlaced ? placing.system : system,
    stack: crs || isPlaced ? undefined : stackOf(page, pages),
  };
  const labels = fileLabels("tiff", shape, axes, {
    name:
      (options.variable === undefined && itemIn(metadata.items, NAME_ITEM)) ||
      (leading.length > 0 ? undefined : shared("name")),
    unit: shared("unit"),
    crs: crs && { ...crs, axes: [rows, rows + 1] },
    history: itemIn(metadata.items, "history")?.split("\n"),
  });
  labels.source.tiff = tiff;
  return labels;
}

/** A file of ImageJ's is written back as one where float32 holds its samples. */
function stackOf(page: Page, pages: Extent[]): TiffSource["stack"] {
  const description = page.text("ImageDescription");
  const found = pages.findIndex(({ axis }) => axis.name === "channel");
  const channels = found < 0 ? undefined : found;
  // Pages that OME does not arrange, or one page of several, are not the image that it describes.
  const isWhole = framesIn(stackAxesOf({ page })) === sizeOf(lengthsOf(pages)) && pages[0]?.axis.name !== "page";
  if (isOme(page) && hasOneImage(description) && isWhole) return { ome: description, channels };
  const fitsImageJ =
    page.number("SamplesPerPixel", 1) === 1 && page.number("BitsPerSample", 1) <= (isFloat(page) ? 32 : 16);
  if (!fitsImageJ || !(isImageJ(page) || isOme(page))) return pages.length > 0 ? {} : undefined;
  const settings = description.split("\n").filter((line) => /^(mode|loop|fps|hyperstack)=/.test(line));
  const decoder = new TextDecoder(page.littleEndian ? "utf-16le" : "utf-16be");
  const [info, labels] = [KINDS.info, KINDS.labels].map((kind) =>
    entriesOf(page, kind).map((own) => decoder.decode(own)),
  );
  return { settings, tables: tablesOf(page), info, labels, channels };
}

/** ImageJ's own tag has a header of kinds and counts, and then its entries, whose sizes are in another tag. */
function entriesOf(page: Page, wanted: number): Uint8Array[] {
  const [sizes, bytes] = [page.list("ImageJSizes"), page.bytes("ImageJMetadata")];
  const header = viewOf(bytes.subarray(0, sizes[0] ?? 0));
  for (let at = 4, entry = 1; at + 8 <= header.byteLength; at += 8) {
    const [kind, count] = [at, at + 4].map((place) => header.getUint32(place, page.littleEndian));
    let end = sizes.subarray(0, entry).reduce((sum, size) => sum + size, 0);
    if (kind === wanted)
      return Array.from(sizes.subarray(entry, entry + count), (size) => {
        end += size;
        return bytes.slice(end - size, end);
      });
    entry += count;
  }
  return [];
}

function tablesOf(page: Page): Uint8Array[] | undefined {
  const tables = entriesOf(page, KINDS.tables);
  if (tables.length > 0 && tables.every(({ length }) => length === TABLE_BYTES)) return tables;
  const map = page.list("ColorMap");
  return map.length === TABLE_BYTES ? [Uint8Array.from(map, (level) => level >> 8)] : undefined;
}
