import { decode as decodePng } from "fast-png";
import Papa from "papaparse";
import { portableInflate } from "./bytes/portable-inflate.js";
import { useLibraries } from "./libraries/registry.js";

useLibraries({ inflate: portableInflate, decodePng, papa: () => Papa });

export * from "./api.js";
