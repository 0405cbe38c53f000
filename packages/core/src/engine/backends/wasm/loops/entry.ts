import type { DirectLoop, DirectLoopModel } from "../../../plan/capabilities.js";
import type { BoxSums } from "../../common/passes.js";
import type { Define } from "../codegen/program.js";
import type { WasmContext } from "../runtime/wasm-arena.js";

/** An entry of the table of direct loops: what the planner weighs, and how the chosen loop is made ready. */
export interface LoopEntry extends DirectLoopModel {
  prepare(
    context: WasmContext,
    taps: Float64Array,
    shape: readonly number[],
    box: readonly number[],
    loop: DirectLoop,
  ): BoxSums;
  /** Present if the loop is generated for each plan: adds it to the plan's program. */
  define?(define: Define, shape: readonly number[], strides: readonly number[], loop: DirectLoop): void;
}
