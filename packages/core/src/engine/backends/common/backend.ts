// What a back end gives the rest of the engine.
import type { FloatArray } from "../../../arrays/types.js";
import type { Capabilities } from "../../plan/capabilities.js";
import type { Plan } from "../../plan/plan.js";
import type { Geometry } from "../../problem/geometry.js";
import type { LineLoops } from "../../problem/lines.js";
import type { WindowLoops } from "../../problem/windows.js";
import type { FitLoops } from "./fit-loops.js";
import type { Passes } from "./passes.js";
import type { Resampling } from "./resampling.js";
import type { BlockSums } from "./stack.js";
import type { SurfaceLoops } from "./surface-loops.js";

export interface Backend extends Capabilities {
  /** An empty arena of this thread's own, and the passes of one plan that work in it. */
  open(plan: Plan, geometry: Geometry): Passes;
  /** Present if its arenas can lie in memory that threads share. */
  readonly sharing?: Sharing;
  /** The compiled code that a plan needs. Workers compile nothing, so that they round alike and share machine code. */
  modulesFor(plan: Plan, isShared: boolean): WebAssembly.Module[];
  /** Makes a worker use what `modulesFor` gave its parent. */
  adoptModules(plan: Plan, isShared: boolean, modules: WebAssembly.Module[]): void;
  /** The forward FFT, in place, of each run of `length` consecutive samples. `length` is a power of two, 2 or more. */
  transformLines(real: Float64Array, imag: Float64Array, length: number): void;
  readonly resampling: Resampling;
  /** For weights that do not vary along the last axis. */
  readonly sumBlocks?: (task: BlockSums) => void;
  /** Without this, uneven axes are summed one window at a time. */
  readonly lineLoops?: () => LineLoops;
  /** Writes √variance, with 0 at the values' gaps and where it is not from 0 to `most`. Tells whether the last was so anywhere. */
  readonly rootsWhereValid?: (roots: Float32Array, variance: FloatArray, values: FloatArray, most: number) => boolean;
  /** sums = |sums · roots| */
  readonly multiplyRoots?: (sums: Float32Array, roots: Float32Array) => void;
  fitLoops(): FitLoops;
  surfaceLoops(): SurfaceLoops;
  windowLoops(): WindowLoops;
}

export interface Sharing {
  newMemory(): WebAssembly.Memory;
  /** The memory's buffer, with room for this many doubles. */
  reserve(memory: WebAssembly.Memory, doubles: number): ArrayBufferLike;
  /** Like `Backend.open`, in this thread's one shared arena. A worker is given its `memory`. */
  open(plan: Plan, geometry: Geometry, memory?: WebAssembly.Memory): Passes;
}
