// What both entry points export.
export type { DecodeOptions, InspectOptions, ReadOptions } from "./contents/read-options.js";
export type {
  ColumnInfo,
  EncodeOptions,
  FileArray,
  FileInfo,
  HduInfo,
  Header,
  VariableInfo,
  WriteOptions,
} from "./contents/types.js";
export { decode, decodeAsync } from "./reading/decode.js";
export { encode, encodeAsync } from "./writing/encode.js";
