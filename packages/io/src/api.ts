// What both entry points export.
export { decode, inspect } from "./reading/decode.js";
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
} from "./types.js";
export { encode } from "./writing/encode.js";
