// Writes floats in tiles with Deflate. The tags come last, when every tile's place is known.

import type { FloatArray } from "@nanvolve/core";
import { ArgumentError, formatShape, outerSum, sizeOf, stridesOf, warn } from "@nanvolve/core/internal";
import { deflaterOf } from "../bytes/deflate.js";
import { inflate } from "../bytes/inflate.js";
import { blankOut } from "../bytes/samples.js";
import type { Outline } from "../contents/format.js";
import type { ArrayWriter, Box, Sink } from "../contents/stored.js";
import { describingFields } from "./bands-out.js";
import { type Fields, finishTiff, HEADER_BYTES } from "./directory.js";
import { mapLayoutOf } from "./map-out.js";
import { noDataRange } from "./metadata.js";
import { areEntries, paletteFields, typeOfEntries } from "./palette.js";
import { placingFields } from "./placing.js";
import { isStillStack, stackWriter } from "./stack-writer.js";

const TILE = 256;
const MAX_BANDS = 2 ** 16 - 1;

/** More bands than this would make a tile too large to hold them all. */
const MAX_INTERLEAVED = 16;

/** The source's no-data value, as the file's samples can hold it; or else NaN. */
function noDataOf({ source, isFloat32 }: Outline): number {
  const given = source?.tiff?.noData ?? Number.NaN;
  const held = isFloat32 ? Math.fround(given) : given;
  return Number.isFinite(held) === Number.isFinite(given) ? held : Number.NaN;
}

export const tiffWriter = (outline: Outline, sink: Sink): ArrayWriter =>
  isStillStack(outline) ? stackWriter(outline, sink) : new TiffWriter(outline, sink);

class TiffWriter implements ArrayWriter {
  readonly chunks: number[];
  private readonly map: ReturnType<typeof mapLayoutOf>;
  private readonly bandAxes: number[];
  /** The bands of the array, which each extra has too. */
  private readonly bands: number;
  /** The bands in a tile. A picture's stay together, since tifffile and OpenCV give separate ones another shape. */
  private readonly depth: number;
  private readonly height: number;
  private readonly width: number;
  private readonly tile: number[];
  private readonly notes: Fields;
  private readonly offsets: Float64Array;
  private readonly sizes: Float64Array;
  /** The tiles that have some of their samples. */
  private readonly open = new Map<number, { samples: FloatArray; missing: number }>();
  private end = HEADER_BYTES;
  private readonly deflater: ReturnType<typeof deflaterOf>;
  private noData: number;
  /** The tiles that were stored with a number in their gaps. */
  private readonly marked: number[] = [];
  /** The source's colour table, for as long as every value is one of its entries. Samples are then stored as whole numbers. */
  private colours: number[] | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly sink: Sink,
  ) {
    const { shape, axes, extras, source } = outline;
    const refuse = (rule: string, remedy: string) =>
      new ArgumentError("array", shape, `has shape ${formatShape(shape)}, but ${rule}`, remedy);
    if (shape.length < 2) throw refuse("a TIFF holds pictures", "write a series as .csv, .fits or .nc");
    this.map = mapLayoutOf(outline);
    const { rowAxis, columnAxis } = this.map;
    this.bandAxes = [...shape.keys()].filter((axis) => axis !== rowAxis && axis !== columnAxis);
    this.bands = sizeOf(this.bandAxes.map((axis) => shape[axis]));
    if (this.bands * (1 + extras.length) > MAX_BANDS)
      throw refuse(`a TIFF holds at most ${MAX_BANDS} bands`, "write it as .nc");
    const isPicture = this.bandAxes.length === 1 && axes.at(-1)?.kind === "channel" && !source?.tiff?.isPlanar;
    this.depth = isPicture && extras.length === 0 && this.bands <= MAX_INTERLEAVED ? this.bands : 1;
    [this.height, this.width] = [shape[rowAxis], shape[columnAxis]];
    // A tile's sides are multiples of 16.
    this.tile = [this.height, this.width].map((length) => Math.min(TILE, 16 * Math.ceil(length / 16)));
    this.chunks = shape.map((length, axis) => (this.bandAxes.includes(axis) ? this.depth : Math.min(TILE, length)));
    const placing = placingFields(outline, [rowAxis, columnAxis], Object.keys(this.map.fields).length > 0);
    this.notes = { ...describingFields(outline, this.bandAxes), ...this.map.fields, ...placing };
    this.noData = noDataOf(outline);
    const { colours } = source?.tiff ?? {};
    if (this.bands === 1 && extras.length === 0) this.colours = colours;
    const tiles =
      (this.bands / this.depth) * (1 + extras.length) * Math.ceil(this.height / TILE) * Math.ceil(this.width / TILE);
    [this.offsets, this.sizes] = [new Float64Array(tiles), new Float64Array(tiles)];
    this.deflater = deflaterOf(sizeOf(this.tile) * this.depth * (outline.isFloat32 ? 4 : 8), tiles);
  }

  write(box: Box, data: FloatArray, array = 0): void {
    if (this.colours && !areEntries(data, this.colours, this.noData)) this.giveUpColours(this.colours);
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
    const [step, { depth }] = [strides[columnAxis], this];
    for (const [index, band] of bands.entries()) {
      for (let row = top, endRow = 0; row < top + rows; row = endRow) {
        endRow = Math.min(top + rows, row - (row % TILE) + TILE);
        for (let column = left, count = 0; column < left + columns; column += count) {
          count = Math.min(TILE - (column % TILE), left + columns - column);
          const [number, tile] = this.tileAt(Math.floor((array * this.bands + band) / depth), row, column);
          const { samples } = tile;
          for (let y = row; y < endRow; y++) {
            const line = isFlipped ? top + rows - 1 - y : y - top;
            const from = starts[index] + line * strides[rowAxis] + (column - left) * step;
            const to = ((y % TILE) * this.tile[1] + (column % TILE)) * depth + (band % depth);
            if (step === 1 && depth === 1) samples.set(data.subarray(from, from + count), to);
            else for (let i = 0; i < count; i++) samples[to + i * depth] = data[from + i * step];
          }
          tile.missing -= count * (endRow - row);
          if (tile.missing === 0) this.store(number, samples);
        }
      }
    }
    this.deflater.finish();
  }

  finish(): void {
    const fields: Fields = {
      ImageWidth: ["u4", [this.width]],
      ImageLength: ["u4", [this.height]],
      Compression: ["u2", [8]],
      PlanarConfiguration: ["u2", [this.bands + this.outline.extras.length > this.depth ? 2 : 1]],
      TileLength: ["u2", [this.tile[0]]],
      TileWidth: ["u2", [this.tile[1]]],
      TileOffsets: ["offset", this.offsets],
      TileByteCounts: ["u4", this.sizes],
      GdalNoData: String(this.noData).replace("Infinity", "inf").toLowerCase(),
      ...this.notes,
      ...(this.colours && paletteFields(this.colours)),
    };
    if (this.colours && Number.isNaN(this.noData)) delete fields.GdalNoData;
    finishTiff(this.sink, this.end, [fields]);
  }

  private tileAt(plane: number, row: number, column: number): [number, { samples: FloatArray; missing: number }] {
    const [y, x] = [Math.floor(row / TILE), Math.floor(column / TILE)];
    const number = (plane * Math.ceil(this.height / TILE) + y) * Math.ceil(this.width / TILE) + x;
    const missing = this.depth * Math.min(TILE, this.height - y * TILE) * Math.min(TILE, this.width - x * TILE);
    const tile = this.open.get(number) ?? { samples: this.newTile(), missing };
    if (!this.open.has(number) && missing < tile.samples.length) tile.samples.fill(Number.NaN);
    this.open.set(number, tile);
    return [number, tile];
  }

  private newTile(): FloatArray {
    return new (this.outline.isFloat32 ? Float32Array : Float64Array)(sizeOf(this.tile) * this.depth);
  }

  private store(number: number, samples: FloatArray): void {
    if (!Number.isNaN(this.noData)) this.markGaps(number, samples);
    this.put(number, this.colours ? new (typeOfEntries(this.colours))(samples) : samples);
  }

  private put(number: number, samples: FloatArray | Uint8Array | Uint16Array): void {
    this.deflater.add(samples, (bytes) => {
      this.sink.put(this.end, bytes);
      [this.offsets[number], this.sizes[number]] = [this.end, bytes.length];
      this.end += bytes.length;
    });
    this.open.delete(number);
  }

  private markGaps(number: number, samples: FloatArray): void {
    const { noData } = this;
    const [low, high] = noDataRange(noData, true);
    let gaps = 0;
    for (let i = 0; i < samples.length; i++) {
      if (samples[i] <= high && samples[i] >= low) {
        this.giveUpNoData();
        return;
      }
      if (Number.isNaN(samples[i])) gaps++;
    }
    if (gaps === 0) return;
    for (let i = 0; i < samples.length; i++) if (Number.isNaN(samples[i])) samples[i] = noData;
    this.marked.push(number);
  }

  /** A value has no colour, so samples are floats from here on, and the tiles that are not are stored again. */
  private giveUpColours(colours: number[]): void {
    this.colours = undefined;
    this.deflater.finish();
    for (const [number, size] of this.sizes.entries()) {
      if (size === 0) continue;
      const samples = this.newTile();
      const entries = new (typeOfEntries(colours))(samples.length);
      new Uint8Array(entries.buffer).set(inflate(this.sink.fetch(this.offsets[number], size), entries.byteLength));
      samples.set(entries);
      this.put(number, samples);
    }
  }

  /** A sample has the no-data value, so gaps are NaN from here on, and the tiles that have others are stored again. */
  private giveUpNoData(): void {
    const { noData } = this;
    warn(
      "no-data-taken",
      `some values equal the source's no-data value, ${noData}, so this file marks its gaps with NaN`,
    );
    this.noData = Number.NaN;
    this.deflater.finish();
    for (const number of this.marked) {
      const samples = this.newTile();
      const packed = this.sink.fetch(this.offsets[number], this.sizes[number]);
      new Uint8Array(samples.buffer).set(inflate(packed, samples.byteLength));
      blankOut(samples, noData);
      this.store(number, samples);
    }
  }
}
