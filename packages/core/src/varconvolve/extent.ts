import type { Mode } from "../engine/problem/options.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import type { Kernel } from "./kernel.js";
import type { Extent, Spectrum } from "./spectrum.js";

/** Which outputs a mode keeps. It does not depend on the method. */
export function extentOf(spectrum: Spectrum, kernel: Kernel, mode: Mode): Extent {
  const { x, widths, last } = spectrum;
  if (mode === "same") return { first: 0, last };
  const reachAt = (i: number) => kernel.reach(spectrum.width(i) / spectrum.spacing(i));
  if (mode === "full") return { first: -reachAt(-1)[1], last: last + reachAt(last + 1)[0] };

  const widest = widths.reduce((best, width, i) => (width > widths[best] ? i : best), 0);
  const farthest = (Math.max(...reachAt(widest)) + 1) * spectrum.spacing(widest);
  // An inner output may be wider than an outer one, so the search goes on as far as the widest kernel could reach.
  const trimmed = (side: 0 | 1) => {
    let count = 0;
    for (let depth = 0; depth <= last; depth++) {
      const i = side === 0 ? depth : last - depth;
      const room = side === 0 ? x[i] - x[0] : x[last] - x[i];
      if ((reachAt(i)[side] - 0.5) * spectrum.spacing(i) > room) count = depth + 1;
      else if (room > farthest) break;
    }
    return count;
  };
  const extent = { first: trimmed(0), last: last - trimmed(1) };
  if (extent.first <= extent.last) return extent;
  const rule = 'is "valid", but the kernel leaves the data at every x';
  throw new ArgumentError("mode", mode, rule, "use a smaller width", say`${option("mode", "same")}`);
}
