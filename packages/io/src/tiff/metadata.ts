// GDAL's XML, in a tag and in the .aux.xml beside a file: what each band's values mean, and the file's history.
import { sidecarText } from "../bytes/sidecars.js";
import { damaged } from "../validation/errors.js";
import type { Page } from "./tags.js";

export interface Band {
  name: string;
  unit: string;
  scale: number;
  offset: number;
  noData?: number;
}

export interface Metadata {
  bands: Band[];
  /** The items that are about the whole file. */
  items: Record<string, string>;
  /** From the .aux.xml: WKT, and a transform in GDAL's order. */
  wkt?: string;
  geoTransform?: number[];
}

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

const unescaped = (text: string) =>
  text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d{1,5}|x[\da-f]{1,4}));/gi, (_, name?: string, code?: string) =>
    name ? ENTITIES[name.toLowerCase()] : String.fromCharCode(Number(`0${code}`)),
  );

const escaped = (text: string) =>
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
  const bands = Array.from({ length: count }, (): Band => ({ name: "", unit: "", scale: 1, offset: 0, noData }));
  const set = (band: Band | undefined, role: string | undefined, text: string | undefined) => {
    if (!band || text === undefined) return;
    const value = numberOf(text);
    if (role === "description") band.name = text;
    else if (role === "unittype") band.unit = text;
    else if (role === "nodatavalue") band.noData = value ?? band.noData;
    else if ((role === "scale" || role === "offset") && Number.isFinite(value)) band[role] = value as number;
  };
  const items: [string, string][] = [];
  for (const { attribute, content } of elementsOf(page.text("GdalMetadata"), "Item")) {
    // GDAL escapes these twice.
    const text = unescaped(unescaped(content));
    if (attribute("sample") !== undefined) set(bands[Number(attribute("sample"))], attribute("role"), text);
    else if (!attribute("domain")) items.push([unescaped(attribute("name") ?? ""), text]);
  }
  const aux = sidecarText(page.source, (name) => `${name}.aux.xml`) ?? "";
  for (const { attribute, content } of elementsOf(aux, "PAMRasterBand"))
    for (const name of ["Description", "UnitType", "NoDataValue", "Scale", "Offset"])
      set(bands[Number(attribute("band")) - 1], name.toLowerCase(), textOf(content, name));
  const geoTransform = textOf(aux, "GeoTransform")?.split(",").map(Number);
  return { bands, items: Object.fromEntries(items), wkt: textOf(aux, "SRS"), geoTransform };
}

export function metadataXml(items: Metadata["items"], bands: readonly Band[]): string {
  const item = (name: string, text: string, more = "") =>
    `  <Item name="${escaped(name)}"${more}>${escaped(escaped(text))}</Item>\n`;
  const ofBands = bands.flatMap(({ name, unit, scale, offset }, sample) =>
    Object.entries({ description: name, unittype: unit, ...((scale !== 1 || offset !== 0) && { scale, offset }) })
      .filter(([, value]) => value !== "")
      .map(([role, value]) => item(role.toUpperCase(), String(value), ` sample="${sample}" role="${role}"`)),
  );
  const ofFile = Object.entries(items).map(([name, text]) => item(name, text));
  return `<GDALMetadata>\n${ofFile.join("")}${ofBands.join("")}</GDALMetadata>`;
}

/** GDAL's test, which allows for a no-data value that was rounded to float32 or written with too few digits. */
export function noDataTest(noData: number, isFloat: boolean): (value: number) => boolean {
  if (!isFloat || !Number.isFinite(noData)) return (value) => value === noData;
  const isFloat32Limit = Math.abs(Math.abs(noData) / 3.4e38 - 1) < 1e-3;
  const tolerance = Math.abs(noData) * (isFloat32Limit ? 1e-3 : 2 ** -21);
  return (value) => Math.abs(value - noData) <= tolerance;
}
