import type { NdArray } from "../../arrays/types.js";
import type { InputName } from "./inputs.js";
import type { Boundary, NanTreatment } from "./options.js";
import type { TapTotals } from "./taps.js";

/** What to compute, as plain data. The kernel has the data's rank, and axes are in the engine's order. */
export interface Problem {
  dataShape: number[];
  outShape: number[];
  kernel: NdArray<Float64Array>;
  totals: TapTotals;
  /** The data's index under the first sample of output 0's window. */
  start: number[];
  boundary: Boundary[];
  fillValue: number;
  nanTreatment: NanTreatment;
  preserveNan: boolean;
  minCoverage: number;
  coverage: boolean;
  isFloat32: boolean;
  /** The other inputs that are stored as float32. */
  inSingles: InputName[];
}
