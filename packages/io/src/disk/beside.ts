// A format with no room for an array's companions has each in a file beside it.
import { existsSync, readFileSync } from "node:fs";
import { COMPANION_NAMES } from "@nanvolve/core/internal";
import { type Attendants, type FileParts, MARKS } from "../contents/parts.js";
import type { Opener } from "../reading/attendants.js";
import type { OpenFile } from "../reading/open-file.js";

/** `out.npy` gives `out.variance.npy`. The noise's correlation is a line of text, in `out.npy.correlation`. */
export function besidePath(path: string, companion: string): string {
  if (companion === "correlation") return `${path}.correlation`;
  return path.replace(/[\\/]+$/, "").replace(/(\.[^.\\/]+(\.gz)?)?$/i, `.${companion}$1`);
}

/** The parts of a .npy file or a text grid, and after them those of the files beside it. */
export function withFilesBeside({ format, parts: own }: OpenFile, path: string, openOther: Opener): FileParts {
  const isBare = format === "npy" || (format === "text" && own.parts.length === 1 && own.parts[0].shape.length > 1);
  const names = isBare ? COMPANION_NAMES.filter((name) => existsSync(besidePath(path, name))) : [];
  if (names.length === 0) return own;
  const layout = format === "text" ? ({ layout: "grid" } as const) : {};
  const files = [own, ...names.map((name) => openOther(besidePath(path, name), layout, false))];
  const found: Attendants = { errors: [], flags: [] };
  for (const [index, name] of names.entries()) {
    if (name === "variance") found.errors.push({ part: index + 1, kind: name });
    else found[name] = index + 1;
  }
  const noted = besidePath(path, "correlation");
  const marks = existsSync(noted) ? { [MARKS.correlation]: readFileSync(noted, "utf8") } : {};
  const values = { ...own.parts[0], attributes: { ...own.parts[0].attributes, ...marks } };
  return {
    ...own,
    parts: [values, ...names.map((name, index) => ({ ...files[index + 1].parts[0], name }))],
    open: (part) => files[part].open(0),
    attendantsOf: () => found,
  };
}
