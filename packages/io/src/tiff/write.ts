// Writes floats in tiles with Deflate, each band apart. The tags come last, when every tile's place is known.
import type { FloatArray } from "@nanvolve/core";
import { ArgumentError, formatShape, outerSum, sizeOf, stridesOf, warn } from "@nanvolve/core/internal";
import { memorySink } from "../bytes/sink.js";
import type { Outline } from "../contents/format.js";
import type { Output } from "../contents/output.js";
import { type ArrayWriter, type Box, type Sink, wholeBox } from "../contents/stored.js";
import { libraries } from "../libraries/registry.js";
import { metadataFor } from "./bands-out.js";
import { directoryBytes, type Fields, HEADER_BYTES, headerBytes } from "./directory.js";
import { mapLayoutOf } from "./map-out.js";
import { noDataTest } from "./metadata.js";

const TILE = 256;
const MAX_BANDS = 2 ** 16 - 1;

/** The source's no-data value, as the file's samples can hold it; or else NaN. */
function noDataOf({ source, isFloat32 }: Outline): number {
  const given = source?.tiff?.noData ?? Number.NaN;
  const held = isFloat32 ? Math.fround(given) : given;
  return Number.isFinite(held) === Number.isFinite(given) ? held : Number.NaN;
}

/** With all the samples at hand, a no-data value that one of them has can be given up. */
export function encodeTiff(output: Outline & Output): Uint8Array {
  const isNoData = noDataTest(noDataOf(output), true);
  const isTaken = !Number.isNaN(noDataOf(output)) && [output, ...output.extras].some(({ data }) => data.some(isNoData));
  if (isTaken)
    warn(
      "no-data-taken",
      `some values equal the source's no-data value, ${noDataOf(output)}, so this file marks its gaps with NaN`,
    );
  const sink = memorySink();
  const writer = new TiffWriter(output, sink, isTaken ? Number.NaN : undefined);
  writer.write(wholeBox(output.shape), output.data);
  writer.finish();
  return sink.fetch(0, sink.size).slice();
}

export class TiffWriter implements ArrayWriter {
  readonly chunks: number[];
  private readonly map: ReturnType<typeof mapLayoutOf>;
  private readonly bandAxes: number[];
  /** The bands of the array, which each extra has too. */
  private readonly bands: number;
  private readonly height: number;
  private readonly width: number;
  private readonly tile: number[];
  private readonly metadata: string;
  private readonly offsets: Float64Array;
  private readonly sizes: Float64Array;
  /** The tiles that have some of their samples. */
  private readonly open = new Map<number, { samples: FloatArray; missing: number }>();
  private end = HEADER_BYTES;
  private nudged = 0;

  constructor(
    private readonly outline: Outline,
    private readonly sink: Sink,
    private readonly noData = noDataOf(outline),
  ) {
    const { shape, extras } = outline;
    const refuse = (rule: string, remedy: string) =>
      new ArgumentError("array", shape, `has shape ${formatShape(shape)}, but ${rule}`, remedy);
    if (shape.length < 2) throw refuse("a TIFF holds pictures", "write a series as .csv, .fits or .nc");
    this.map = mapLayoutOf(outline);
    const { rowAxis, columnAxis } = this.map;
    this.bandAxes = [...shape.keys()].filter((axis) => axis !== rowAxis && axis !== columnAxis);
    this.bands = sizeOf(this.bandAxes.map((axis) => shape[axis]));
    if (this.bands * (1 + extras.length) > MAX_BANDS)
      throw refuse(`a TIFF holds at most ${MAX_BANDS} bands`, "write it as .nc");
    [this.height, this.width] = [shape[rowAxis], shape[columnAxis]];
    // A tile's sides are multiples of 16.
    this.tile = [this.height, this.width].map((length) => Math.min(TILE, 16 * Math.ceil(length / 16)));
    this.chunks = shape.map((length, axis) => (this.bandAxes.includes(axis) ? 1 : Math.min(TILE, length)));
    this.metadata = metadataFor(outline, this.bandAxes);
    const tiles = this.bands * (1 + extras.length) * Math.ceil(this.height / TILE) * Math.ceil(this.width / TILE);
    [this.offsets, this.sizes] = [new Float64Array(tiles), new Float64Array(tiles)];
  }

  write(box: Box, data: FloatArray, firstBand = 0): void {
    const { shape } = this.outline;
    const { rowAxis, columnAxis, isFlipped } = this.map;
    const strides = stridesOf(box.shape);
    const bandStrides = stridesOf(this.bandAxes.map((axis) => shape[axis]));
    const along = (at: (axis: number, index: number, own: number) => number) =>
      outerSum(this.bandAxes.map((axis, own) => Array.from({ length: box.shape[axis] }, (_, i) => at(axis, i, own))));
    const bands = along((axis, i, own) => (box.first[axis] + i) * bandStrides[own]);
    const starts = along((axis, i) => i * strides[axis]);
    const [rows, left, columns] = [box.shape[rowAxis], box.first[columnAxis], box.shape[columnAxis]];
    const top = isFlipped ? this.height - box.first[rowAxis] - rows : box.first[rowAxis];
    const isNoData = noDataTest(this.noData, true);
    const hasNoData = !Number.isNaN(this.noData);
    const step = strides[columnAxis];
    for (const [index, band] of bands.entries()) {
      for (let row = top; row < top + rows; row++) {
        const start = starts[index] + (isFlipped ? top + rows - 1 - row : row - top) * strides[rowAxis];
        for (let column = left; column < left + columns; ) {
          const count = Math.min(TILE - (column % TILE), left + columns - column);
          const [number, tile] = this.tileAt(firstBand + band, row, column);
          const { samples } = tile;
          const [from, to] = [start + (column - left) * step, (row % TILE) * this.tile[1] + (column % TILE)];
          for (let i = 0; i < count; i++) samples[to + i] = data[from + i * step];
          for (let at = to; hasNoData && at < to + count; at++) {
            if (Number.isNaN(samples[at])) samples[at] = this.noData;
            else if (isNoData(samples[at])) samples[at] = this.nudge();
          }
          column += count;
          tile.missing -= count;
          if (tile.missing === 0) this.store(number, samples);
        }
      }
    }
  }

  finish(): void {
    const { shape, extras, isFloat32 } = this.outline;
    for (const [index, { data }] of extras.entries()) this.write(wholeBox(shape), data, (index + 1) * this.bands);
    if (this.nudged > 0)
      warn(
        "no-data-taken",
        `${this.nudged} values equal the no-data value, ${this.noData}, and were moved just off it, so that they are not taken for gaps`,
      );
    const bands = this.bands * (1 + extras.length);
    const each = (value: number, count = bands) => new Uint16Array(count).fill(value);
    const fields: Fields = {
      ImageWidth: ["u4", [this.width]],
      ImageLength: ["u4", [this.height]],
      BitsPerSample: ["u2", each(isFloat32 ? 32 : 64)],
      SampleFormat: ["u2", each(3)],
      SamplesPerPixel: ["u2", [bands]],
      ...(bands > 1 && { ExtraSamples: ["u2", each(0, bands - 1)] }),
      Compression: ["u2", [8]],
      Photometric: ["u2", [1]],
      PlanarConfiguration: ["u2", [bands > 1 ? 2 : 1]],
      TileLength: ["u2", [this.tile[0]]],
      TileWidth: ["u2", [this.tile[1]]],
      TileOffsets: ["offset", this.offsets],
      TileByteCounts: ["u4", this.sizes],
      GdalMetadata: this.metadata,
      GdalNoData: String(this.noData).replace("Infinity", "inf").toLowerCase(),
      ...this.map.fields,
    };
    const offset = 8 * Math.ceil(this.end / 8);
    const classic = directoryBytes(fields, offset, false);
    const isBig = offset + classic.length >= 2 ** 32;
    this.sink.put(offset, isBig ? directoryBytes(fields, offset, true) : classic);
    this.sink.put(0, headerBytes(offset, isBig));
  }

  /** The nearest round value that GDAL tells from the no-data value. Tiles that are stored cannot be given another. */
  private nudge(): number {
    this.nudged++;
    return this.noData === 0 ? 2 ** -126 : this.noData * (1 - (Math.abs(this.noData) > 3e38 ? 2 ** -8 : 2 ** -19));
  }

  private tileAt(band: number, row: number, column: number): [number, { samples: FloatArray; missing: number }] {
    const [y, x] = [Math.floor(row / TILE), Math.floor(column / TILE)];
    const number = (band * Math.ceil(this.height / TILE) + y) * Math.ceil(this.width / TILE) + x;
    const tile = this.open.get(number) ?? {
      samples: new (this.outline.isFloat32 ? Float32Array : Float64Array)(sizeOf(this.tile)),
      missing: Math.min(TILE, this.height - y * TILE) * Math.min(TILE, this.width - x * TILE),
    };
    this.open.set(number, tile);
    return [number, tile];
  }

  private store(number: number, samples: FloatArray): void {
    const bytes = libraries.deflate(new Uint8Array(samples.buffer));
    this.sink.put(this.end, bytes);
    [this.offsets[number], this.sizes[number]] = [this.end, bytes.length];
    this.end += bytes.length;
    this.open.delete(number);
  }
}
