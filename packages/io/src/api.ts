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
  VariableInfo,
  WriteOptions,
} from "./contents/types.js";
export { decode, decodeAsync } from "./reading/decode.js";
export { encode, encodeAsync } from "./writing/encode.js";
