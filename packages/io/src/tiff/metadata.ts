// GDAL's XML, in a tag and in the .aux.xml beside a file: what each band's values mean, and the file's history.

import { sidecarText } from "../bytes/sidecars.js";
import type { TiffBand, TiffItem } from "../contents/tiff-source.js";
import { damaged } from "../validation/errors.js";
import type { Page } from "./tags.js";

export interface Band extends TiffBand {
  scale: number;
  offset: number;
  noData?: number;
}

export interface Metadata {
  bands: Band[];
  /** The items that are about the whole file. */
  items: TiffItem[];
  /** From the .aux.xml: WKT, and a transform in GDAL's order. */
  wkt?: string;
  geoTransform?: number[];
  controlPoints: number[];
  /** The WKT of those points. */
  controlWkt?: string;
}

export const RGB = 2;
export const COLOURS = ["Red", "Green", "Blue"];

const MAX_ITEMS = 2 ** 12;

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export const unescaped = (text: string) =>
  text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,5}|x[\da-f]{1,4}));/gi, (_, name?: string, code?: string) =>
    name ? ENTITIES[name.toLowerCase()] : String.fromCharCode(Number(`0${code}`)),
  );

export const escaped = (text: string) =>
  text
    .replace(/[^\P{Cc}\n]/gu, " ")
    .replace(/[&<>"]/g, (sign) => `&${Object.keys(ENTITIES).find((name) => ENTITIES[name] === sign)};`);

/** The elements of one name, which GDAL never nests: each one's attributes, and what it holds. */
function elementsOf(xml: string, name: string): { attribute(key: string): string | undefined; content: string }[] {
  return xml
    .split(new RegExp(`<${name}(?=[\\s>])`))
    .slice(1)
    .map((piece) => {
      const open = piece.indexOf(">");
      const close = piece.indexOf(`</${name}>`);
      const attribute = (key: string) => new RegExp(`\\s${key}=["']([^"']*)`).exec(piece.slice(0, open))?.[1];
      return { attribute, content: close < 0 ? "" : piece.slice(open + 1, close) };
    });
}

const textOf = (xml: string, name: string) => elementsOf(xml, name).map(({ content }) => unescaped(content).trim())[0];

/** Undefined for text that is no number. Some programs write a decimal comma, and Windows writes -1.#INF. */
function numberOf(text: string | undefined): number | undefined {
  if (!text) return undefined;
  const value = Number(text.replace(",", ".").replace(/(1\.#)?inf(inity)?$/i, "Infinity"));
  return Number.isNaN(value) && !/nan|#ind/i.test(text) ? undefined : value;
}

/** As in GDAL, the .aux.xml overrules the file. */
export function metadataOf(page: Page): Metadata {
  const noData = numberOf(page.text("GdalNoData"));
  const count = page.number("SamplesPerPixel", 1);
  if (count < 1 || count >= 2 ** 16) throw damaged(`a page claims ${count} bands`);
  const bands = Array.from(
    { length: count },
    (): Band => ({ name: "", unit: "", scale: 1, offset: 0, noData, items: [] }),
  );
  const set = (band: Band | undefined, role: string | undefined, text: string | undefined) => {
    if (!band || text === undefined) return;
    const value = numberOf(text);
    if (role === "description") band.name = text;
    else if (role === "unittype") band.unit = text;
    else if (role === "colorinterp") band.colour = text;
    else if (role === "nodatavalue") band.noData = value ?? band.noData;
    else if ((role === "scale" || role === "offset") && Number.isFinite(value)) band[role] = value as number;
  };
  if (page.number("Photometric", 1) === RGB)
    for (const [band, colour] of COLOURS.entries()) set(bands[band], "colorinterp", colour);
  const items: TiffItem[] = [];
  const note = (list: TiffItem[] | undefined, name = "", text = "", domain = "") => {
    const known = list?.find((item) => item.name === unescaped(name) && (item.domain ?? "") === domain);
    if (known) known.text = text;
    else if (list && list.length < MAX_ITEMS) list.push({ name: unescaped(name), text, ...(domain && { domain }) });
  };
  for (const { attribute, content } of elementsOf(page.text("GdalMetadata"), "Item")) {
    // GDAL escapes these twice.
    const text = unescaped(unescaped(content));
    const [sample, role] = [attribute("sample"), attribute("role")];
    if (role) set(bands[Number(sample)], role, text);
    else
      note(sample === undefined ? items : bands[Number(sample)]?.items, attribute("name"), text, attribute("domain"));
  }
  const noteAll = (list: TiffItem[] | undefined, xml: string) => {
    for (const group of elementsOf(xml, "Metadata"))
      for (const { attribute, content } of elementsOf(group.content, "MDI"))
        note(list, attribute("key"), unescaped(content), group.attribute("domain"));
  };
  const aux = sidecarText(page.source, (name) => `${name}.aux.xml`) ?? "";
  noteAll(items, aux.split("<PAMRasterBand")[0]);
  for (const { attribute, content } of elementsOf(aux, "PAMRasterBand")) {
    const band = bands[Number(attribute("band")) - 1];
    for (const name of ["Description", "UnitType", "NoDataValue", "Scale", "Offset", "ColorInterp"])
      set(band, name.toLowerCase(), textOf(content, name));
    noteAll(band?.items, content);
  }
  const geoTransform = textOf(aux, "GeoTransform")?.split(",").map(Number);
  const controlPoints = elementsOf(aux, "GCP").flatMap(({ attribute }) =>
    ["Pixel", "Line", "", "X", "Y", "Z"].map((key) => Number((key && attribute(key)) || 0)),
  );
  const controlWkt = unescaped(elementsOf(aux, "GCPList")[0]?.attribute("Projection") ?? "");
  return { bands, items, wkt: textOf(aux, "SRS"), geoTransform, controlPoints, controlWkt };
}

export const itemIn = (items: readonly TiffItem[], wanted: string) =>
  items.find(({ name, domain }) => name === wanted && !domain)?.text;

export function metadataXml(items: readonly TiffItem[], bands: readonly TiffBand[]): string {
  const line = ({ name, text, domain }: TiffItem, more = "") =>
    `  <Item name="${escaped(name)}"${more}${domain ? ` domain="${escaped(domain)}"` : ""}>${escaped(escaped(text))}</Item>\n`;
  const ofBands = bands.flatMap(({ name, unit, colour = "", items: own }, sample) => [
    ...own.map((item) => line(item, ` sample="${sample}"`)),
    ...Object.entries({ description: name, unittype: unit, colorinterp: colour })
      .filter(([, text]) => text !== "")
      .map(([role, text]) => line({ name: role.toUpperCase(), text }, ` sample="${sample}" role="${role}"`)),
  ]);
  return `<GDALMetadata>\n${items.map((item) => line(item)).join("")}${ofBands.join("")}</GDALMetadata>`;
}

/** The values that GDAL takes for gaps. It allows for a no-data value that was rounded to float32 or written with too few digits. */
export function noDataRange(noData: number, isFloat: boolean): [low: number, high: number] {
  if (!isFloat || !Number.isFinite(noData)) return [noData, noData];
  const isFloat32Limit = Math.abs(Math.abs(noData) / 3.4e38 - 1) < 1e-3;
  const tolerance = Math.abs(noData) * (isFloat32Limit ? 1e-3 : 2 ** -21);
  return [noData - tolerance, noData + tolerance];
}
