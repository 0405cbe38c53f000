// The pieces of work that need no large library, for the threads of a crew.
export { deflate } from "./bytes/deflate.js";
export { unpackChunks } from "./netcdf/hdf5-chunks.js";
export { parseRows } from "./text/parsing/plain-rows.js";
export { unpackTiles } from "./tiff/tiles.js";
