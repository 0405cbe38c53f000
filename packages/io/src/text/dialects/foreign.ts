import { refused } from "../../validation/errors.js";
import type { Lines } from "../parsing/lines.js";

/** Text formats whose numbers would pass for a table, by how they start. */
const FOREIGN: [start: RegExp, kind: string][] = [
  [/^\s*<(\?xml[\s\S]*<)?VOTABLE/i, "a VOTable"],
  [/^\s*<(\?xml|[a-z]+[ :>][^\n]*xmlns)/i, "XML"],
  [/^\s*(\{\s*"|\[\s*[[{])/, "JSON"],
  [/^%%MatrixMarket/i, "a Matrix Market file"],
  [/^# vtk DataFile/i, "a VTK file"],
  [/^(#.*\n)*~V/i, "a LAS well log"],
  [/^ENVI\s*\n/, "an ENVI header"],
  [/^netcdf \S+ \{/, "NetCDF's text form, CDL"],
  [/^\s*\d+ +(1001|1010|1020|2010|2110|2160|2310|3010|4010) *\n.*\p{L}{3}/u, "a NASA Ames file"],
  [/^\s*\d+ *, *(2110|2310)\b.*\n.*\p{L}{3}/u, "an ICARTT file of profiles"],
  [/^P[123]\s/, "a Netpbm picture"],
];

export function refuseForeign(lines: Lines): void {
  const start = lines
    .slice(0, 20)
    .map((line) => line.slice(0, 200))
    .join("\n");
  const kind = FOREIGN.find(([pattern]) => pattern.test(start))?.[1];
  if (kind) throw refused(`is ${kind}, which nanvolve does not read`, "save its data as CSV");
}
