// What the panel and the Python package share with io. It is not public: any release may change it. It needs no Node, and
// all but those for Python's objects need the package's main entry to have been imported too.
export { blankFlagged, fromVariance } from "./contents/errors-and-flags.js";
export { kindSuggested } from "./contents/names.js";
export { READ_OPTIONS, TEXT_OPTIONS } from "./contents/read-options.js";
export type { Folder } from "./contents/stored.js";
export { STREAMING_OPTIONS } from "./contents/streaming-options.js";
export * from "./objects/index.js";
export { inspectAsync } from "./reading/decode.js";
export { decodeFolder, inspectFolder } from "./reading/folder.js";
export { encodingOf } from "./text/parsing/characters.js";
export { smoothBytes } from "./whole/bytes.js";
export { type Candidate, chooseSmoothed, type Verdict } from "./whole/choice.js";
