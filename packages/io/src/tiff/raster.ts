import type { FloatArray } from "@nanvolve/core";
import { allocate, type SampleType } from "../bytes/samples.js";
import { checkRange } from "../bytes/source.js";
import { damaged } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { codecOf } from "./codecs.js";
import { type RowDecoder, rowDecoder } from "./rows.js";
import type { Page } from "./tags.js";

/** A rectangle of pixels. */
export interface Window {
  top: number;
  left: number;
  rows: number;
  columns: number;
}

/** Uncompressed strips are fetched in pieces of about this size, since one may be the whole picture. */
const PIECE_BYTES = 2 ** 20;

/** The stored samples of a page, in its strips or tiles. A strip is a tile as wide as the page. */
export class Raster {
  readonly type: SampleType;
  /** The rows and columns of a tile. */
  readonly tile: [number, number];
  readonly isCompressed: boolean;
  /** Whether each band has tiles of its own. */
  readonly isPlanar: boolean;
  private readonly across: number;
  private readonly down: number;
  private readonly offsets: Float64Array;
  private readonly sizes: Float64Array;
  private readonly codec: ReturnType<typeof codecOf>;
  /** The samples that lie side by side for each pixel. */
  private readonly together: number;
  private readonly rowBytes: number;
  private readonly decodeRow: RowDecoder;

  /** `shift` is added to each offset, for the frames that follow a page without tags of their own. */
  constructor(
    private readonly page: Page,
    private readonly shift = 0,
  ) {
    const [height, width, bands] = [
      page.number("ImageLength"),
      page.number("ImageWidth"),
      page.number("SamplesPerPixel", 1),
    ];
    const isTiled = page.has("TileOffsets");
    this.tile = isTiled
      ? [page.number("TileLength"), page.number("TileWidth")]
      : [Math.min(height, page.number("RowsPerStrip", height)), width];
    this.codec = codecOf(page.number("Compression", 1));
    this.isCompressed = page.number("Compression", 1) !== 1;
    this.isPlanar = page.number("PlanarConfiguration", 1) === 2;
    this.together = this.isPlanar ? 1 : bands;
    checkClaim(
      [this.isCompressed ? this.tile[0] : Math.sign(this.tile[0]), this.tile[1], this.together],
      MAX_PACKED_SAMPLES,
    );
    [this.down, this.across] = [Math.ceil(height / this.tile[0]), Math.ceil(width / this.tile[1])];
    this.offsets = page.list(isTiled ? "TileOffsets" : "StripOffsets");
    this.sizes = page.list(isTiled ? "TileByteCounts" : "StripByteCounts");
    const count = (bands / this.together) * this.across * this.down;
    if (![this.offsets, this.sizes].every((list) => list.length === count && list.every(Number.isInteger)))
      throw damaged(
        `a page needs ${count} strips or tiles, but lists ${Math.min(this.offsets.length, this.sizes.length)}`,
      );
    this.offsets.forEach((offset, tile) => {
      checkRange(page.source, offset + shift, this.sizes[tile], "the pixels");
    });
    [this.type, this.decodeRow] = rowDecoder(page, this.together, this.tile[1]);
    this.rowBytes = Math.ceil((this.tile[1] * this.together * page.number("BitsPerSample", 1)) / 8);
  }

  /** These bands of a window, side by side for each pixel. `absent` is their value in tiles that the file leaves out. */
  read(window: Window, bands: readonly number[], absent: readonly number[]): FloatArray {
    const [tileRows, tileColumns] = this.tile;
    const data = allocate(this.type, window.rows * window.columns * bands.length);
    const slots = [...bands.keys()];
    const isInOrder = bands.length === this.together && (this.isPlanar || bands.every((band, slot) => band === slot));
    for (const group of this.isPlanar ? slots.map((slot) => [slot]) : [slots]) {
      const plane = this.isPlanar ? bands[group[0]] : 0;
      for (let y = Math.floor(window.top / tileRows); y * tileRows < window.top + window.rows; y++) {
        for (let x = Math.floor(window.left / tileColumns); x * tileColumns < window.left + window.columns; x++) {
          const [top, left] = [y * tileRows, x * tileColumns];
          const [from, to] = [
            Math.max(0, window.left - left),
            Math.min(tileColumns, window.left + window.columns - left),
          ];
          const rows = [Math.max(0, window.top - top), Math.min(tileRows, window.top + window.rows - top)];
          this.forEachRow((plane * this.down + y) * this.across + x, rows[0], rows[1], (bytes, row) => {
            const start = ((top + row - window.top) * window.columns + left + from - window.left) * bands.length;
            const values = bytes && this.decodeRow(bytes);
            if (values && isInOrder) return data.set(values.subarray(from * bands.length, to * bands.length), start);
            for (const slot of group) {
              const own = this.isPlanar ? 0 : bands[slot];
              for (let i = from, at = start + slot; i < to; i++, at += bands.length)
                data[at] = values ? values[i * this.together + own] : absent[slot];
            }
          });
        }
      }
    }
    return data;
  }

  /** Visits a tile's rows from `first`, without `end`. Their bytes are undefined if it is left out, as GDAL may do. */
  private forEachRow(
    tile: number,
    first: number,
    end: number,
    visit: (bytes: Uint8Array | undefined, row: number) => void,
  ): void {
    const { rowBytes, page } = this;
    const [offset, size] = [this.offsets[tile] + this.shift, this.sizes[tile]];
    const step = this.isCompressed ? end : Math.ceil(PIECE_BYTES / rowBytes);
    for (let start = this.isCompressed ? 0 : first; start < end; start += step) {
      const rows = Math.min(step, end - start);
      let bytes: Uint8Array | undefined;
      if (size > 0 || offset > 0) {
        const [skipped, limit] = this.isCompressed ? [0, this.tile[0] * rowBytes] : [start * rowBytes, rows * rowBytes];
        const length = this.isCompressed ? size : Math.min(limit, size - skipped);
        bytes = length > 0 ? this.codec(page.source.fetch(offset + skipped, length), limit) : new Uint8Array(0);
        if (bytes.length < rows * rowBytes) throw damaged(`strip or tile ${tile} ends before its last pixel`);
      }
      for (let row = Math.max(0, first - start); row < rows; row++)
        visit(bytes?.subarray(row * rowBytes, (row + 1) * rowBytes), start + row);
    }
  }
}
