import { analyse } from "chardet";
import { decode as decodePng } from "fast-png";
import { zlibSync } from "fflate";
import { decompress as unzstd } from "fzstd";
import Papa from "papaparse";
import { inflateStart, portableInflate } from "./bytes/portable-inflate.js";
import { useLibraries } from "./libraries/registry.js";
import { useTasks } from "./libraries/tasks.js";
import { TASKS } from "./task-table.js";

useLibraries({
  inflate: portableInflate,
  deflate: (bytes) => zlibSync(bytes, { level: 1 }),
  inflateStart,
  unzstd,
  decodePng,
  analyseText: analyse,
  papa: () => Papa,
});
useTasks(TASKS);

export * from "./api.js";
export { inspect } from "./reading/decode.js";
