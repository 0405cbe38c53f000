// Python's objects, read and kept true by the rules of files. The Python package and the panel both use this.
export {
  arrayOfObject,
  labelsOfObject,
  type ObjectMeasurement,
  type OpenObject,
  openObject,
  withCounts,
} from "./open.js";
export { type OutputName, outcomeOf } from "./outcomes.js";
export type { Outcome, PythonObject } from "./types.js";
