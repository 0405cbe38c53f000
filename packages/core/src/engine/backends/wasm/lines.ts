import { type LineLoops, type LinePiece, STRIP } from "../../problem/lines.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** Across a cell, so many proxies give a Gaussian's every tap to 1e-11 of itself. */
const GAUSSIAN_PROXIES = 20;
/** The entries at which a batch of windows ends, and the fits that are solved together. */
const BATCH = 1024;
const FITS = 72;
/** The most nodes in a table of a box's moments. */
const TABLE_NODES = 2 ** 16;

export function lineLoops(): LineLoops {
  const arena = wasmArenas.acquire();
  let compute = () => {};
  return {
    room(piece) {
      const first = arena.clear().allocate(piece.length);
      const settings = storeSettings(piece, first);
      compute = () => {
        arena.f64[first + piece.starts.doubts] = arena.routines.smoothLines(settings, piece.step, piece.rate);
      };
      return arena.doubles(first, piece.length);
    },
    compute: () => compute(),
    close: () => wasmArenas.release(arena),
  };

  /** The fields of `Piece`, in assembly/line-piece.ts, with the working memory that they name. */
  function storeSettings(piece: LinePiece, first: number) {
    const { count, lines, order, starts } = piece;
    const [hasWeights, hasVariances, hasValid] = [starts.weights >= 0, starts.variances >= 0, starts.valid >= 0];
    const isBox = piece.profile === "box";
    // A box that goes one line at a time has running sums in place of proxies.
    const isRunning = isBox && (order > 0 || (lines === 1 && !piece.isVarying && !hasValid && !piece.trailing));
    const lanes = isRunning ? 1 : order > 0 || lines <= STRIP / 2 ? lines : STRIP;
    const strips = isRunning ? 1 : Math.ceil(lines / lanes);
    const isPlain = lanes === STRIP && order === 0 && !hasWeights && !hasVariances && !hasValid;
    const [group, proxies] = isBox ? [8, 1] : [16, GAUSSIAN_PROXIES + 2 * order];
    const groups = isRunning ? 0 : Math.ceil(count / group);
    const even = (length: number) => length + (length % 2);
    const linear = even((hasWeights && hasValid ? 3 : 2) * lanes) + (isPlain ? 2 : 0);
    const width = linear + (hasVariances ? even(lanes) : 0);
    const strip = (count + 2 * groups * proxies) * width;
    const powers = 5 * Math.ceil((2 * order + 1) / 5);
    const tableNodes = Math.min(count + 1, TABLE_NODES);
    const entries = count + BATCH + 8;

    const given = (start: number) => (start < 0 ? 0 : 8 * (first + start));
    const room = (length: number) => (length > 0 ? 8 * arena.allocate(length) : 0);
    const work = arena.allocate((3 + group) * proxies);
    for (let m = 0; m < proxies; m++) arena.f64[work + m] = Math.cos((Math.PI * (m + 0.5)) / proxies);
    // biome-ignore format: a line for each kind of field
    return arena.storeIntegers([
      count, lines, piece.isByLine ? 8 : 8 * lines, piece.isByLine ? 8 * count : 8,
      -Number(piece.isVarying) | 0, Number(isBox), piece.trailing, Number(piece.isEven), order, piece.derivative, Number(piece.keepsGaps),
      lanes, group, proxies, 8 * linear, 8 * width, 8 * strip, given(starts.runs), given(starts.runs + 2 * piece.runs),
      given(starts.x), given(starts.variable) || given(starts.x), given(starts.below), given(starts.above), given(starts.shares),
      given(starts.sizes), given(starts.reaches), given(starts.values), given(starts.weights), given(starts.variances), given(starts.valid),
      room(strips * strip), room(2 * count), room(groups), room(groups), room(groups * proxies),
      room(entries), room(entries), room(hasVariances ? entries : 0), room(Math.ceil(entries / 2)),
      room(isPlain ? strips * (STRIP + 9 * (count + 4)) : 0),
      room(isRunning ? (order > 0 ? 2 * tableNodes * powers * width : 2 * count + 2) : 0), tableNodes,
      room(powers * width), room(order > 0 ? FITS * (11 + 6 * powers + (order + 1) * (order + 4)) : 0), room((3 * BATCH) / 4), 8 * work, room(24),
    ]);
  }
}
