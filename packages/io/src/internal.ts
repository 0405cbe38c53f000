// What the panel and the Python package share with io. It is not public: any release may change it. It needs no Node, and
// all but those for Python's objects need the package's main entry to have been imported too.
export { variableRoles } from "./cf/roles.js";
export * from "./contents/errors-and-flags.js";
export { kindSuggested } from "./contents/names.js";
export {
  type Attendants,
  type ErrorKind,
  type FlagRule,
  IMAGE_MARKS,
  MARKS,
  marksOf,
  type Part,
  type Roles,
} from "./contents/parts.js";
export { READ_OPTIONS, TEXT_OPTIONS } from "./contents/read-options.js";
export type { Folder } from "./contents/stored.js";
export { STREAMING_OPTIONS } from "./contents/streaming-options.js";
export type { Variable } from "./contents/variables.js";
export { hduRoles, missionRuleOf } from "./fits/roles.js";
export * from "./objects/index.js";
export { inspectAsync } from "./reading/decode.js";
export { decodeFolder, inspectFolder } from "./reading/folder.js";
export * from "./tables/long.js";
export { columnRoles } from "./tables/roles.js";
export { encodingOf } from "./text/parsing/characters.js";
export { smoothBytes } from "./whole/bytes.js";
export { type Candidate, chooseSmoothed, type Verdict } from "./whole/choice.js";
