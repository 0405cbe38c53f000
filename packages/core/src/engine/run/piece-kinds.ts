// What a worker can do with a piece. Each kind reads its inputs from the buffer, and leaves its outputs there.
import { sizeOf } from "../../arrays/shape.js";
import { wasmBackend } from "../backends/wasm/backend.js";
import { lineLoops } from "../backends/wasm/lines.js";
import { adoptWasmModule } from "../backends/wasm/runtime/build.js";
import type { LinePiece } from "../problem/lines.js";
import type { WindowTile } from "../problem/windows.js";
import type { PieceMessage } from "./threads/protocol.js";

const PIECE_KINDS = {
  lines(piece: LinePiece, buffer: ArrayBuffer): void {
    const loops = lineLoops();
    const room = loops.room(piece);
    const given = new Float64Array(buffer, 0, piece.length);
    room.set(given);
    loops.compute();
    given.set(room.subarray(piece.starts.values), piece.starts.values);
    loops.close();
  },

  windows(tile: WindowTile, buffer: ArrayBuffer): void {
    const loops = wasmBackend.windowLoops();
    const length = sizeOf(tile.slides.map((slide) => slide.length));
    loops.input(length).set(new Float64Array(buffer, 0, length));
    new Float64Array(buffer, 0, length).set(loops.compute(tile));
    loops.close();
  },
};

/** The kinds of the layers above the engine, which a worker's entry adds. */
export const MORE_KINDS: Record<string, (details: never, buffer: ArrayBuffer) => void> = {};

type OwnKind = keyof typeof PIECE_KINDS;
export type PieceKind = OwnKind | "rings" | "nodes";
export type DetailsOf<Kind extends PieceKind> = Kind extends OwnKind
  ? Parameters<(typeof PIECE_KINDS)[Kind]>[0]
  : object;

export function servePiece({ kind, details, buffer, module }: PieceMessage): void {
  if (module) adoptWasmModule(false, module);
  (MORE_KINDS[kind] ?? PIECE_KINDS[kind as OwnKind])(details as never, buffer);
}
