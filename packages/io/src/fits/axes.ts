import { type Axis, indexAxes, squeeze, tabulate } from "../contents/labels.js";
import type { Header } from "../contents/types.js";
import { countOf, numberOf, textOf } from "./cards.js";

const LONGITUDE = /^(RA--|.LON|..LN)/;

/** Suffixes by which AIPS names a rest frame. Unlike other codes in that place, they leave the axis linear. */
const FRAME = /^(LSR|LSD|HEL|OBS|GEO|SOU|REST|GAL|BAR|TOP)/;

/** The axes of an image, less those of length 1. One whose world coordinate needs a projection counts pixels. */
export function imageAxes(header: Header, stored: readonly number[]): Axis[] {
  const numbers = stored.map((_, axis) => stored.length - axis);
  const kept = squeeze(numbers, stored);
  return indexAxes(squeeze(stored, stored), "pixel").map(
    (pixels, axis) => worldAxis(header, kept[axis], numbers, pixels) ?? pixels,
  );
}

function worldAxis(header: Header, n: number, numbers: readonly number[], pixels: Axis): Axis | undefined {
  const type = textOf(header, `CTYPE${n}`);
  if (type === "RGB") return { ...pixels, name: "channel", unit: "", kind: "channel" };
  const step = stepOf(header, n, n);
  if (!step || numbers.some((other) => other !== n && stepOf(header, n, other))) return undefined;

  const reference = numberOf(header, `CRVAL${n}`) ?? 0;
  const referencePixel = numberOf(header, `CRPIX${n}`) ?? 0;
  const offset = (index: number) => step * (index + 1 - referencePixel);
  const [, stem = type, code = ""] = /^(.{4})-([A-Z0-9]{3}.*)$/.exec(type) ?? [];
  const isSky = code === "CAR" && isLinearCarree(header, numbers);
  let at = (index: number) => reference + offset(index);
  if (code === "LOG") at = (index) => reference * Math.exp(offset(index) / reference);
  // IRAF's mark for a spectrum that is linear in log10(wavelength).
  else if (n === 1 && header["DC-FLAG"] === 1) at = (index) => 10 ** (reference + offset(index));
  else if (code && !isSky && (stem === "FELO" || !FRAME.test(code))) return undefined;
  if (type === "MULTISPE") return undefined;

  const iraf = textOf(header, `WAT${n}_001`);
  const name = /label=(\w+)/.exec(iraf)?.[1] ?? (stem.replace(/-+$/, "") || pixels.name);
  const unit = textOf(header, `CUNIT${n}`) || (/units=(\w+)/.exec(iraf)?.[1] ?? "");
  const implied = isSky ? "deg" : stem === "FREQ" ? "Hz" : "";
  return { name, unit: unit || implied, kind: "number", values: tabulate(countOf(header, `NAXIS${n}`), at) };
}

/** How far world coordinate i moves for one pixel along axis j. Undefined where the header does not say. */
function stepOf(header: Header, i: number, j: number): number | undefined {
  const padded = (n: number) => String(n).padStart(3, "0");
  const pc = numberOf(header, `PC${i}_${j}`) ?? numberOf(header, `PC${padded(i)}${padded(j)}`);
  const cd = numberOf(header, `CD${i}_${j}`);
  if (cd !== undefined && numberOf(header, `PC${i}_${i}`) === undefined) return cd;
  const delta = numberOf(header, `CDELT${i}`);
  if (i !== j) return pc ?? (i + j === 3 && !(`CD${i}_${i}` in header) ? numberOf(header, "CROTA2") : 0);
  if (delta === undefined && pc === undefined && !(`CRVAL${i}` in header)) return undefined;
  return (delta ?? 1) * (pc ?? 1);
}

/**
 * The plate carrée is linear when its reference point is on the equator. At latitude b it departs from linear by
 * less than b r², r radians from that point; a thousandth of a pixel is let pass.
 */
function isLinearCarree(header: Header, numbers: readonly number[]): boolean {
  const pair = numbers.filter((n) => textOf(header, `CTYPE${n}`).endsWith("-CAR"));
  const latitude = pair.find((n) => !LONGITUDE.test(textOf(header, `CTYPE${n}`)));
  if (latitude === undefined) return false;
  const step = (n: number) => Math.abs(stepOf(header, n, n) ?? 0);
  const reaches = pair.map((n) => {
    const pixel = numberOf(header, `CRPIX${n}`) ?? 0;
    return step(n) * Math.max(Math.abs(pixel), Math.abs((numberOf(header, `NAXIS${n}`) ?? 0) - pixel));
  });
  const b = numberOf(header, `CRVAL${latitude}`) ?? 0;
  const r = (Math.hypot(...reaches) * Math.PI) / 180;
  const usualPole = b < 0 ? 180 : 0;
  const isUpright = (numberOf(header, "LONPOLE") ?? usualPole) === usualPole && (numberOf(header, "LATPOLE") ?? 90) > 0;
  return isUpright && Math.abs(b) * r * r <= 1e-3 * step(latitude);
}
