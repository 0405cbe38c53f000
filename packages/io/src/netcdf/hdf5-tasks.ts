export { start } from "./hdf5-library.js";
export { contentsOf, stored, textsOf } from "./hdf5-read.js";
export { create } from "./hdf5-write.js";
