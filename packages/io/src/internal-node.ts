// What the nanvolve command shares with io, under Node. It is not public: any release may change it.
import "./node.js";

export { type FilePlan, planSmoothFile } from "./blocks/dry-run.js";
export { besidePath } from "./disk/beside.js";
export { openArray } from "./disk/read.js";
export { countFlagged, withFlagCounts } from "./reading/measurement.js";
export { boxesOf, selectionOf } from "./reading/samples.js";
