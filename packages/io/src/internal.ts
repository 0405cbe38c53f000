// What the panel and the Python package share with io. It is not public: any release may change it. It needs no Node, and
// all but the DataArray functions need the package's main entry to have been imported too.
export * from "./cf/data-array.js";
export { READ_OPTIONS, TEXT_OPTIONS } from "./contents/read-options.js";
export type { Folder } from "./contents/stored.js";
export { STREAMING_OPTIONS } from "./contents/streaming-options.js";
export { inspectAsync } from "./reading/decode.js";
export { decodeFolder, inspectFolder } from "./reading/folder.js";
export { encodingOf } from "./text/parsing/characters.js";
