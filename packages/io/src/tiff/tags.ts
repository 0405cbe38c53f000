import { readSamples, type SampleType, sampleAt, widthOf } from "../bytes/samples.js";
import { checkRange, type Source, take, viewOf } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";

export const TAGS = {
  NewSubfileType: 254,
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  Compression: 259,
  Photometric: 262,
  FillOrder: 266,
  DocumentName: 269,
  ImageDescription: 270,
  Make: 271,
  Model: 272,
  StripOffsets: 273,
  SamplesPerPixel: 277,
  RowsPerStrip: 278,
  StripByteCounts: 279,
  XResolution: 282,
  YResolution: 283,
  PlanarConfiguration: 284,
  ResolutionUnit: 296,
  Software: 305,
  DateTime: 306,
  Artist: 315,
  HostComputer: 316,
  Predictor: 317,
  ColorMap: 320,
  TileWidth: 322,
  TileLength: 323,
  TileOffsets: 324,
  TileByteCounts: 325,
  ExtraSamples: 338,
  SampleFormat: 339,
  Copyright: 33432,
  ModelPixelScale: 33550,
  ModelTiepoint: 33922,
  ModelTransformation: 34264,
  GeoKeyDirectory: 34735,
  GeoDoubles: 34736,
  GeoText: 34737,
  GdalMetadata: 42112,
  GdalNoData: 42113,
  ImageJSizes: 50838,
  ImageJMetadata: 50839,
  RpcCoefficients: 50844,
};

export type Tag = keyof typeof TAGS;

const FIELD_TYPES: Record<number, SampleType> = {
  1: "u1",
  2: "u1",
  3: "u2",
  4: "u4",
  5: "u4",
  7: "u1",
  8: "i2",
  9: "i4",
  11: "f4",
  12: "f8",
  16: "u8",
};

/** A fraction is listed as its numerator and its denominator. */
const FRACTION = 5;

const MAX_PAGES = 2 ** 16;

/** One page's tags. Values are fetched on demand, so a damaged tag that is never used does no harm. */
export class Page {
  private readonly entries = new Map<number, { type: SampleType; count: number; offset: number }>();
  /** The offset of the next page, or 0. */
  readonly next: number;

  /** `pointer` is the type of counts and offsets: 32 bits, or 64 in BigTIFF. */
  constructor(
    readonly source: Source,
    readonly littleEndian: boolean,
    pointer: "u4" | "u8",
    readonly offset: number,
  ) {
    const size = widthOf(pointer);
    const countType = size === 4 ? "u2" : "u8";
    const count = sampleAt(
      viewOf(take(source, offset, widthOf(countType), "a page's tags")),
      0,
      countType,
      littleEndian,
    );
    if (count > 4096) throw damaged(`a page claims ${count} tags`);
    // An entry is a tag, a type, a count, and the values if they fit or else their offset.
    const [first, entryBytes] = [offset + widthOf(countType), 4 + 2 * size];
    const view = viewOf(take(source, first, count * entryBytes + size, "a page's tags"));
    const get = (at: number, type: SampleType) => sampleAt(view, at, type, littleEndian);
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const code = get(at + 2, "u2");
      const [type, length] = [FIELD_TYPES[code], (code === FRACTION ? 2 : 1) * get(at + 4, pointer)];
      if (!type) continue;
      const place = length * widthOf(type) <= size ? first + at + 4 + size : get(at + 4 + size, pointer);
      this.entries.set(get(at, "u2"), { type, count: length, offset: place });
    }
    this.next = get(count * entryBytes, pointer);
  }

  has(tag: Tag): boolean {
    return this.entries.has(TAGS[tag]);
  }

  /** Empty if the tag is absent. */
  list(tag: Tag): Float64Array {
    const { type = "u1", count = 0, offset = 0 } = this.entries.get(TAGS[tag]) ?? {};
    checkRange(this.source, offset, count * widthOf(type), `the tag ${tag}`);
    if (count > 2 ** 24) throw damaged(`the tag ${tag} claims ${count} values`);
    const values = new Float64Array(count);
    readSamples(viewOf(this.source.fetch(offset, count * widthOf(type))), type, this.littleEndian, values);
    return values;
  }

  /** A tag that holds a whole number. Without a fallback it is required. */
  number(tag: Tag, fallback?: number): number {
    const value = this.list(tag)[0] ?? fallback;
    if (!Number.isInteger(value) || value < 0) throw damaged(`the tag ${tag} is missing or invalid`);
    return value;
  }

  bytes(tag: Tag): Uint8Array {
    const { count = 0, offset = 0 } = this.entries.get(TAGS[tag]) ?? {};
    return take(this.source, offset, Math.min(count, 2 ** 24), `the tag ${tag}`);
  }

  text(tag: Tag): string {
    return new TextDecoder().decode(this.bytes(tag)).replaceAll("\0", "").trim();
  }
}

export function pagesOf(source: Source): Page[] {
  const lead = viewOf(take(source, 0, 16, "the header"));
  const littleEndian = lead.getUint8(0) === "I".charCodeAt(0);
  const pointer = lead.getUint16(2, littleEndian) === 43 ? "u8" : "u4";
  const pages = new Map<number, Page>();
  for (let offset = sampleAt(lead, widthOf(pointer), pointer, littleEndian); offset !== 0; ) {
    if (pages.has(offset) || pages.size === MAX_PAGES)
      throw damaged(`its list of pages loops, or is longer than ${MAX_PAGES}`);
    const page = new Page(source, littleEndian, pointer, offset);
    pages.set(offset, page);
    offset = page.next;
  }
  return [...pages.values()];
}
