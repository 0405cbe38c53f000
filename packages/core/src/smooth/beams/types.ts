export type { Resolution, SmoothTarget, SmoothToOptions } from "../options/table.js";
