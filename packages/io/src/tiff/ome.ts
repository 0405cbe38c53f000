// OME's XML for one image: the names of its channels, and the same description for a result.
import { escaped, unescaped } from "./metadata.js";

const element = (name: string) => new RegExp(`<(?:\\w+:)?${name}\\b[^>]*?(?:/>|>[^]*?</(?:\\w+:)?${name}>)`, "g");

export const hasOneImage = (xml: string) => xml.match(/<(\w+:)?Pixels\b/g)?.length === 1;

/** Undefined unless each of `count` channels has a name of its own. */
export function channelNamesOf(xml: string, count: number): string[] | undefined {
  const names = (xml.match(element("Channel")) ?? []).map((own) => /^[^>]*\sName="([^"]+)"/.exec(own)?.[1] ?? "");
  return new Set(names).size === count && names.length === count && !names.includes("")
    ? names.map(unescaped)
    : undefined;
}

export interface OmeChange {
  /** The attributes of Pixels. One that is undefined is removed. */
  pixels: Record<string, string | number | undefined>;
  /** The source's channels that remain. */
  channels: number[];
  planes: number;
  /** Whether the samples are still where they were, as the notes on planes and regions need. */
  isUncut: boolean;
  /** Where each axis has its zero, for which OME has no attribute. */
  origins: Record<string, number>;
}

/** The description of a file that stands alone, with its planes in order from the first page. */
export function changedOme(xml: string, { pixels, channels, planes, isUncut, origins }: OmeChange): string {
  const spelt = (values: OmeChange["pixels"]) =>
    Object.entries(values)
      .map(([key, value]) => (value === undefined ? "" : ` ${key}="${escaped(String(value))}"`))
      .join("");
  const changed = (old: string) => {
    const [, tag, attributes] = /^<([\w:]+)([^>]*?)\/?>/.exec(old) ?? [];
    const others = attributes.replace(/\s+(\w+)="[^"]*"/g, (own, key) => (key in pixels ? "" : own));
    const all = old.match(element("Channel")) ?? [];
    return [
      `<${tag}${others}${spelt(pixels)}>`,
      Object.keys(origins).length > 0 ? `<!--${spelt(origins)} -->` : "",
      ...channels.map((channel) => all[channel] ?? ""),
      `<${tag.replace("Pixels", "TiffData")} IFD="0" PlaneCount="${planes}"/>`,
      ...((isUncut && old.match(element("Plane"))) || []),
      `</${tag}>`,
    ].join("");
  };
  const placed = isUncut ? xml : xml.replace(element("ROIRef"), "").replace(element("ROI"), "");
  // TIFF's text is ASCII.
  return placed
    .replace(/(<(?:\w+:)?OME\b[^>]*?)\sUUID="[^"]*"/, "$1")
    .replace(element("Pixels"), changed)
    .replace(/[^\0-\x7f]/gu, (letter) => `&#${letter.codePointAt(0)};`);
}
