import type { FloatArray } from "@nanvolve/core";
import { newResult } from "@nanvolve/core/internal";
import { release } from "../bytes/release.js";
import type { SampleType } from "../bytes/samples.js";
import { checkRange } from "../bytes/source.js";
import { crewFor } from "../libraries/crew.js";
import { damaged } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { codecOf } from "./codecs.js";
import { type Numbers, type RowForm, rowFormOf } from "./rows.js";
import type { Page } from "./tags.js";
import { type Stretch, unpackTiles } from "./tiles.js";

/** A rectangle of pixels. */
export interface Window {
  top: number;
  left: number;
  rows: number;
  columns: number;
}

/** Small strips are unpacked together, and an uncompressed one, which may be the whole picture, in parts of about this size. */
const PIECE_BYTES = 2 ** 18;

/** The nanoseconds that unpacking a byte takes. */
const COST = 1.5;

/** Puts a tile's rows in their place, from the `first`. Their numbers are undefined if the file leaves it out, as GDAL may do. */
type Placer = (values: Numbers | undefined, first: number, rows: number) => void;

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
  private readonly compression: number;
  private readonly form: RowForm;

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
    this.compression = page.number("Compression", 1);
    codecOf(this.compression);
    this.isCompressed = this.compression !== 1;
    this.isPlanar = page.number("PlanarConfiguration", 1) === 2;
    const together = this.isPlanar ? 1 : bands;
    checkClaim(
      [this.isCompressed ? this.tile[0] : Math.sign(this.tile[0]), this.tile[1], together],
      MAX_PACKED_SAMPLES,
    );
    [this.down, this.across] = [Math.ceil(height / this.tile[0]), Math.ceil(width / this.tile[1])];
    this.offsets = page.list(isTiled ? "TileOffsets" : "StripOffsets");
    this.sizes = page.list(isTiled ? "TileByteCounts" : "StripByteCounts");
    const count = (bands / together) * this.across * this.down;
    if (![this.offsets, this.sizes].every((list) => list.length === count && list.every(Number.isInteger)))
      throw damaged(
        `a page needs ${count} strips or tiles, but lists ${Math.min(this.offsets.length, this.sizes.length)}`,
      );
    this.offsets.forEach((offset, tile) => {
      checkRange(page.source, offset + shift, this.sizes[tile], "the pixels");
    });
    this.form = rowFormOf(page, together, this.tile[1]);
    this.type = this.form.type;
  }

  /** These bands of a window, side by side for each pixel. `absent` is their value in tiles that the file leaves out. */
  read(window: Window, bands: readonly number[], absent: readonly number[]): FloatArray {
    const [tileRows, tileColumns] = this.tile;
    const { together, count } = this.form;
    const data = newResult(window.rows * window.columns * bands.length, /f[24]/.test(this.type));
    const slots = [...bands.keys()];
    const isInOrder = bands.length === together && (this.isPlanar || bands.every((band, slot) => band === slot));
    const tiles = this.unpacker((data.length * this.form.bits) / 8);
    for (const group of this.isPlanar ? slots.map((slot) => [slot]) : [slots]) {
      const plane = this.isPlanar ? bands[group[0]] : 0;
      for (let y = Math.floor(window.top / tileRows); y * tileRows < window.top + window.rows; y++) {
        for (let x = Math.floor(window.left / tileColumns); x * tileColumns < window.left + window.columns; x++) {
          const [top, left] = [y * tileRows - window.top, x * tileColumns - window.left];
          const [from, to] = [Math.max(0, -left), Math.min(tileColumns, window.columns - left)];
          const place: Placer = (values, first, rows) => {
            for (let row = 0; row < rows; row++) {
              const start = ((top + first + row) * window.columns + left + from) * bands.length;
              if (values && isInOrder) {
                data.set(values.subarray(row * count + from * together, row * count + to * together), start);
                continue;
              }
              for (const slot of group) {
                const own = row * count + (this.isPlanar ? 0 : bands[slot]);
                for (let i = from, at = start + slot; i < to; i++, at += bands.length)
                  data[at] = values ? values[i * together + own] : absent[slot];
              }
            }
          };
          const tile = (plane * this.down + y) * this.across + x;
          tiles.add(tile, Math.max(0, -top), Math.min(tileRows, window.rows - top), place);
        }
      }
    }
    tiles.finish();
    return data;
  }

  /** Unpacks the rows of tiles from `first`, without `end`, and places them by the time it finishes. */
  private unpacker(bytes: number) {
    const { form, isCompressed, compression, page } = this;
    const { rowBytes, count } = form;
    const work = { module: "Pieces", task: "unpackTiles", here: unpackTiles, bytes: this.tile[0] * rowBytes };
    const crew = crewFor(work, isCompressed ? COST * bytes : 0);
    let [stretches, uses]: [Stretch[], ((values: Numbers) => void)[]] = [[], []];
    /** The rows that those give, and the bytes that are unpacked for them. */
    let [waiting, unpacked] = [0, 0];
    const send = () => {
      const own = uses;
      crew.add([page.source, compression, form, stretches], (values) => {
        for (const use of own) use(values);
        release([values.buffer as ArrayBuffer]);
      });
      [stretches, uses, waiting, unpacked] = [[], [], 0, 0];
    };
    const add = (tile: number, first: number, end: number, place: Placer) => {
      const [offset, size] = [this.offsets[tile] + this.shift, this.sizes[tile]];
      if (size === 0 && offset === 0) return place(undefined, first, end - first);
      const step = isCompressed ? end : Math.ceil(PIECE_BYTES / rowBytes);
      for (let start = first; start < end; start += step) {
        const [rows, passed, at] = [Math.min(step, end - start), start * rowBytes, waiting * count];
        const limit = (isCompressed ? this.tile[0] : rows) * rowBytes;
        stretches.push(
          isCompressed
            ? { tile, offset, length: size, limit, skipped: start, rows }
            : { tile, offset: offset + passed, length: Math.min(limit, size - passed), limit, skipped: 0, rows },
        );
        uses.push((values) => place(values.subarray(at), start, rows));
        waiting += rows;
        unpacked += limit;
        if (2 * unpacked >= PIECE_BYTES) send();
      }
    };
    const finish = () => {
      if (waiting > 0) send();
      crew.finish();
    };
    return { add, finish };
  }
}
