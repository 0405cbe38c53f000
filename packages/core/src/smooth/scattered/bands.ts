// The even grids of nodes that samples are spread onto. Each band of latitude has its own, so that nodes are about as far apart
// along a parallel as along a meridian. They depend on the kernel alone, so that every block of an array gets the same ones.

import { isRound } from "../../labels/ellipses.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import { type GroundKernel, widthsOf } from "./kernel.js";

export interface Band {
  /** It has the outputs from `south` up to `north`. Row 0 of its nodes is at `south`. */
  south: number;
  north: number;
  /** The degrees between rows, and the number of nodes in a turn of longitude, of which the first is at 0°. */
  step: number;
  turn: number;
  /** Whether a pass along the parallels, one along the meridians and another along the parallels make the kernel. */
  isSeparable: boolean;
  /** The step in sigmas. The greater it is, the less the kernel's far wings can be trusted. It is 0 for a disc. */
  coarseness: number;
}

/** The passes err by the square of sigma times the greater of 1 and the latitude's tangent. This limit, in radians, keeps that under 1e-3. */
const SEPARABLE = 0.1;
/** The most rows of outputs in a band. With its halo and two buffers, a tile then stays in the cache. */
const MOST_ROWS = 128;
/** The longest step, in degrees, however wide the kernel. */
const LONGEST = 5;

/** The bands that hold these latitudes, from south to north. */
export function bandsOver(kernel: GroundKernel, south: number, north: number): Band[] {
  const [major, minor] = widthsOf(kernel.squares).map((width) =>
    kernel.profile === "box" ? width : width / Math.sqrt(kernel.power),
  );
  const isDisc = kernel.profile === "box";
  // Fewer nodes than cells cost little, so a wide kernel can afford the finer steps that its wings need.
  const wanted = isDisc ? minor / 40 : Math.min(Math.max(Math.sqrt(minor * kernel.cell), minor / 4), 0.62 * minor);
  const step = Math.min(wanted, LONGEST);
  const cap = isDisc ? 2 * major : major / SEPARABLE;

  /** `inner` and `outer` are degrees from the pole. */
  const bandOf = (from: number, to: number, inner: number, outer: number): Band => {
    const own = inner === 0 && !isDisc ? Math.min(step, minor / 3) : step;
    const widest = Math.sin(Math.min(90, outer + 2 * major) * RADIAN);
    return {
      south: from,
      north: to === 90 ? 90 + 1e-9 : to,
      step: own,
      turn: Math.ceil(Math.max((360 * widest) / own, 180 / LONGEST)),
      isSeparable: inner > 0 && !isDisc && isRound(kernel.squares),
      coarseness: isDisc ? 0 : own / minor,
    };
  };
  if (cap > 45) return [bandOf(-90, 90, 0, 90)];

  const bands: Band[] = [];
  const height = MOST_ROWS * step;
  const nearest = 90 - Math.max(-south, north);
  for (let inner = 0, outer = cap; inner < 90; inner = outer, outer += Math.min(outer, height)) {
    const skipped = inner >= height ? height * Math.max(0, Math.floor((nearest - outer) / height)) : 0;
    [inner, outer] = [inner + skipped, outer + skipped];
    if (90 - inner < Math.min(Math.abs(south), Math.abs(north)) && south * north > 0) break;
    // The last band spans the equator, where a cut would only add halos.
    const isLast = inner > 0 && outer >= 90 - Math.min(inner, height) / 4;
    if (isLast) bands.push(bandOf(inner - 90, 90 - inner, inner, 90));
    else bands.push(bandOf(inner - 90, outer - 90, inner, outer), bandOf(90 - outer, 90 - inner, inner, outer));
    if (isLast) break;
  }
  return bands.filter((band) => band.north > south && band.south <= north).sort((a, b) => a.south - b.south);
}
