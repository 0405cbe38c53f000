export { start } from "./hdf5-library.js";
export { contentsOf, read, stored, valuesOf } from "./hdf5-read.js";
export { create, encode, write } from "./hdf5-write.js";
