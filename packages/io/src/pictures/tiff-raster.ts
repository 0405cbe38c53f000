import { allocate, isSampleType, readPacked, readSamples, type SampleType } from "../bytes/samples.js";
import { take, viewOf } from "../bytes/source.js";
import { damaged, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import type { Pixels } from "./pixels.js";
import { codecOf, joinFloatPlanes, sumDifferences } from "./tiff-codecs.js";
import type { Page } from "./tiff-tags.js";

/** The stored samples of a page, gathered from its strips or tiles. A strip is a tile as wide as the page. */
export function rasterOf(page: Page): Pixels {
  const [height, width, channels] = [
    page.number("ImageLength"),
    page.number("ImageWidth"),
    page.number("SamplesPerPixel", 1),
  ];
  const isTiled = page.list("TileOffsets").length > 0;
  const tileWidth = isTiled ? page.number("TileWidth") : width;
  const tileHeight = isTiled ? page.number("TileLength") : Math.min(height, page.number("RowsPerStrip", height));
  checkClaim([height, width, channels], MAX_PACKED_SAMPLES);
  checkClaim([tileHeight, tileWidth, channels], MAX_PACKED_SAMPLES);
  // With planar storage each channel has tiles of its own.
  const planes = page.number("PlanarConfiguration", 1) === 2 ? channels : 1;
  const [across, down] = [Math.ceil(width / tileWidth), Math.ceil(height / tileHeight)];
  const offsets = page.list(isTiled ? "TileOffsets" : "StripOffsets");
  const sizes = page.list(isTiled ? "TileByteCounts" : "StripByteCounts");
  const count = planes * across * down;
  if (
    offsets.length !== count ||
    sizes.length !== count ||
    ![offsets, sizes].every((list) => list.every(Number.isInteger))
  )
    throw damaged(`a page needs ${count} strips or tiles, but lists ${Math.min(offsets.length, sizes.length)}`);

  const codec = codecOf(page.number("Compression", 1));
  const together = channels / planes;
  const { type, rowBytes, decodeRow } = rowDecoder(page, tileWidth, together);
  const data = allocate(type, height * width * channels);
  for (let tile = 0; tile < count; tile++) {
    const plane = Math.floor(tile / (across * down));
    const [left, top] = [(tile % across) * tileWidth, (Math.floor(tile / across) % down) * tileHeight];
    const [rows, samples] = [Math.min(tileHeight, height - top), Math.min(tileWidth, width - left) * together];
    // GDAL leaves out tiles that hold no data.
    const isAbsent = sizes[tile] === 0 && offsets[tile] === 0;
    const bytes = isAbsent
      ? undefined
      : codec(take(page.source, offsets[tile], sizes[tile], "the pixels"), tileHeight * rowBytes);
    if (bytes && bytes.length < rows * rowBytes) throw damaged(`strip or tile ${tile} ends before its last pixel`);
    const values = new Float64Array(samples).fill(Number.NaN);
    for (let row = 0; row < rows; row++) {
      if (bytes) decodeRow(bytes.subarray(row * rowBytes, (row + 1) * rowBytes), values);
      const start = ((top + row) * width + left) * channels + plane;
      for (let i = 0; i < samples; i++) data[start + i * planes] = values[i];
    }
  }
  return { data, channels };
}

interface RowDecoder {
  type: SampleType;
  rowBytes: number;
  /** Fills `values` from the start of one row of a tile, whose bytes it may change. */
  decodeRow(row: Uint8Array, values: Float64Array): void;
}

function rowDecoder(page: Page, pixels: number, channels: number): RowDecoder {
  const [bits, format, predictor] = [
    page.number("BitsPerSample", 1),
    page.number("SampleFormat", 1),
    page.number("Predictor", 1),
  ];
  const remedy = "save it with 8, 16 or 32 bits";
  const isPacked = format === 1 && [1, 2, 4].includes(bits);
  const type = isPacked ? "u1" : `${"?uifu"[format]}${bits / 8}`;
  if (format === 5 || format === 6) throw unsupported("complex samples", "save the amplitude or the phase");
  if (!isSampleType(type)) throw unsupported(`${bits}-bit samples of format ${format}`, remedy);
  if (page.list("BitsPerSample").some((other) => other !== bits))
    throw unsupported("channels of different depths", remedy);
  if (page.number("FillOrder", 1) !== 1) throw unsupported("reversed bit order", remedy);
  if (predictor > 3 || (predictor > 1 && isPacked)) throw unsupported(`predictor ${predictor}`, "save it without one");
  return {
    type,
    rowBytes: Math.ceil((pixels * channels * bits) / 8),
    decodeRow(row, values) {
      if (isPacked) return readPacked(row, 0, bits, values);
      if (predictor === 2) sumDifferences(row, bits / 8, channels, page.littleEndian);
      if (predictor === 3) joinFloatPlanes(row, bits / 8, channels);
      readSamples(viewOf(row), type, page.littleEndian && predictor !== 3, values);
    },
  };
}
