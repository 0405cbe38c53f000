// What both entry points export.

export type {
  ColumnInfo,
  DecodeOptions,
  EncodeOptions,
  FileArray,
  FileInfo,
  HduInfo,
  Header,
  InspectOptions,
  ReadOptions,
  WriteOptions,
} from "./contents/types.js";
export { decode, inspect } from "./reading/decode.js";
export { encode } from "./writing/encode.js";
