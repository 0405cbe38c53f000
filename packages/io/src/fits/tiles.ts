import type { FloatArray } from "@nanvolve/core";
import { sizeOf, stridesOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { inflate } from "../bytes/inflate.js";
import { allocate, blankOut, isSampleType, readSamples, type SampleType, sampleAt, widthOf } from "../bytes/samples.js";
import { type Source, viewOf } from "../bytes/source.js";
import { type Box, wholeBox } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { damaged } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { dequantize } from "./dither.js";
import { cellOf, fieldsOf } from "./fields.js";
import { type Hdu, pixelType } from "./hdus.js";
import { countOf, numberOf, shapeOf, textOf } from "./header/cards.js";
import { decodeRice } from "./rice.js";
import { scalingOf } from "./scaling.js";

export const TILE_CODECS = ["RICE_1", "RICE_ONE", "GZIP_1", "GZIP_2", "NOCOMPRESS"];

/** By default a tile is one row of the image. */
export function tileShapeOf({ header }: Hdu): number[] {
  const shape = shapeOf(header, "ZNAXIS");
  return shape.map((length, axis) =>
    Math.min(length, countOf(header, `ZTILE${shape.length - axis}`, axis === shape.length - 1 ? length : 1)),
  );
}

/** Reads boxes of a tile-compressed image, before scaling. It is a binary table with one row for each tile, in row-major order. */
export function tileReader(source: Source, hdu: Hdu): (box: Box) => FloatArray {
  const shape = shapeOf(hdu.header, "ZNAXIS");
  const tileShape = tileShapeOf(hdu);
  checkClaim(tileShape, MAX_PACKED_SAMPLES);
  const grid = shape.map((length, axis) => Math.ceil(length / tileShape[axis]));
  if (sizeOf(grid) !== hdu.shape[0]) throw damaged(`its image needs ${sizeOf(grid)} tiles, but has ${hdu.shape[0]}`);
  const { type } = scalingOf(hdu.header, pixelType(hdu.header, "ZBITPIX"));
  const decodeTile = tileDecoder(source, hdu, type);
  const strides = stridesOf(grid);
  return (box) => {
    checkClaim(box.shape, MAX_PACKED_SAMPLES);
    const data = allocate(type, sizeOf(box.shape));
    const scratch = new Float64Array(sizeOf(tileShape));
    forEachChunk(box, tileShape, (cell, index) => {
      const extent = overlapOf(cell, wholeBox(shape));
      const tile = scratch.subarray(0, sizeOf(extent.shape));
      decodeTile(
        index.reduce((row, i, axis) => row + i * strides[axis], 0),
        tile,
      );
      copyOverlap({ ...extent, data: tile }, { ...box, data });
    });
    return data;
  };
}

function tileDecoder(source: Source, hdu: Hdu, type: SampleType): (row: number, tile: Float64Array) => void {
  const { header } = hdu;
  const fields = new Map(fieldsOf(hdu).map((field) => [field.name.toUpperCase(), field]));
  const cell = (name: string, row: number) => {
    const field = fields.get(name);
    return field ? cellOf(source, hdu, field, row) : new Uint8Array(0);
  };
  /** A setting is a column where it differs from tile to tile, and a keyword otherwise. */
  const setting = (name: string, row: number) => {
    const [bytes, stored] = [cell(name, row), fields.get(name)?.type];
    return stored && bytes.length > 0 ? sampleAt(viewOf(bytes), 0, stored, false) : numberOf(header, name);
  };
  const codec = textOf(header, "ZCMPTYPE");
  const method = textOf(header, "ZQUANTIZ");
  const [pixelBytes, blockSize] = [parameter(header, "BYTEPIX") ?? 4, parameter(header, "BLOCKSIZE") ?? 32];

  return (row, tile) => {
    const packed = cell("COMPRESSED_DATA", row);
    if (packed.length === 0) {
      // A tile that could not be quantized is stored without loss in another column.
      const gzipped = cell("GZIP_COMPRESSED_DATA", row);
      return readPlain(
        gzipped.length > 0 ? inflate(gzipped, 8 * tile.length) : cell("UNCOMPRESSED_DATA", row),
        type,
        tile,
      );
    }
    const scale = type[0] === "f" && method !== "NONE" ? setting("ZSCALE", row) : undefined;
    if (codec.startsWith("RICE")) decodeRice(packed, pixelBytes, blockSize, tile);
    else {
      const bytes = codec === "NOCOMPRESS" ? packed : inflate(packed, 8 * tile.length);
      readPlain(codec === "GZIP_2" ? unshuffle(bytes, tile.length) : bytes, scale ? "i4" : type, tile);
    }
    const blank = setting("ZBLANK", row);
    if (blank !== undefined && (scale || type[0] !== "f")) blankOut(tile, blank);
    if (!scale) return;
    const seed = row + countOf(header, "ZDITHER0", 1) - 1;
    dequantize(tile, { method, scale, zero: setting("ZZERO", row) ?? 0, seed });
  };
}

/** A codec's parameter: ZVALn, where ZNAMEn is its name. */
function parameter(header: Header, name: string): number | undefined {
  for (let n = 1; `ZNAME${n}` in header; n++)
    if (textOf(header, `ZNAME${n}`).toUpperCase() === name) return countOf(header, `ZVAL${n}`);
  return undefined;
}

/** Some writers widen short integers to 32 bits, so the tile's size in bytes decides the width. */
function readPlain(bytes: Uint8Array, type: SampleType, tile: Float64Array): void {
  const width = bytes.length / tile.length;
  const other = `${type[0] === "f" ? "f" : "i"}${width}`;
  const stored = width === widthOf(type) ? type : isSampleType(other) && width >= 4 ? other : undefined;
  if (!stored) throw damaged(`a tile of ${tile.length} pixels has ${bytes.length} bytes`);
  readSamples(viewOf(bytes), stored, false, tile);
}

/** GZIP_2 stores the first bytes of all pixels, then the second bytes, and so on. */
function unshuffle(bytes: Uint8Array, pixels: number): Uint8Array {
  const width = Math.floor(bytes.length / pixels);
  const ordered = new Uint8Array(bytes.length);
  for (let byte = 0; byte < width; byte++)
    for (let i = 0; i < pixels; i++) ordered[i * width + byte] = bytes[byte * pixels + i];
  return ordered;
}
