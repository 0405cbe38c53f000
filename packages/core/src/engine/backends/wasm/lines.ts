import { type LineLoops, type LinePart, type LinePiece, layOut } from "../../problem/lines.js";
import { inBytes } from "../common/address.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** Across a cell, so many proxies give a Gaussian's every tap to 1e-11 of itself. */
const GAUSSIAN_PROXIES = 20;

export function lineLoops(): LineLoops {
  const arena = wasmArenas.acquire();
  let compute = () => {};
  return {
    room(piece) {
      const { starts, length } = layOut(piece);
      const first = arena.clear().allocate(length);
      const addressOf = (part: LinePart) => (starts[part] === undefined ? 0 : 8 * (first + starts[part]));
      const settings = storeSettings(piece, addressOf);
      compute = () => {
        arena.f64[addressOf("doubts") / 8] = arena.routines.smoothLines(settings, piece.step, piece.rate);
      };
      return arena.doubles(first, length);
    },
    compute: () => compute(),
    close: () => wasmArenas.release(arena),
  };

  /** The fields of `Piece`, in assembly/line-piece.ts, with the working memory that they name. */
  function storeSettings(piece: LinePiece, addressOf: (part: LinePart) => number) {
    const { count, start, end, lines, order, derivative } = piece;
    const isBox = piece.profile === "box";
    const [group, proxies] = isBox ? [8, 2 * order + 1] : [16, GAUSSIAN_PROXIES + 2 * order];
    const groups = Math.ceil(count / group);
    const even = (length: number) => length + (length % 2);
    const linear = even((addressOf("weights") && addressOf("valid") ? 3 : 2) * lines);
    const width = linear + (addressOf("variances") ? even(lines) : 0);
    const room = (length: number) => inBytes(arena.allocate(length));
    const work = arena.allocate((3 + group) * proxies + (order + 4) ** 2);
    for (let m = 0; m < proxies; m++) arena.f64[work + m] = Math.cos((Math.PI * (m + 0.5)) / proxies);
    // biome-ignore format: a line for each kind of field
    return arena.storeIntegers([
      count, start, end, lines, Number(isBox), order, derivative, Number(piece.keepsGaps), group, proxies, 8 * linear, 8 * width,
      addressOf("x"), addressOf("variable") || addressOf("x"), addressOf("below"), addressOf("above"), addressOf("shares"),
      addressOf("sizes"), addressOf("reaches"), addressOf("values"), addressOf("weights"), addressOf("variances"),
      addressOf("results"), addressOf("spreads"), addressOf("valid"),
      room((count + 2 * groups * proxies) * width), room(groups), room(groups), room(groups * proxies),
      room(count), room(count), room(count), room(count), room((2 * order + 5) * width), inBytes(work), room(26),
    ]);
  }
}
