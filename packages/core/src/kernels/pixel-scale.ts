// The size on the sky that an image, a kernel or a point-spread function states for its pixels.
import { isLabelled, labelsOf } from "../labels/input.js";
import { type Header, numberOf } from "../labels/keywords.js";
import { skyFrameOf } from "../labels/projection.js";
import type { Labels } from "../labels/types.js";

/** The keywords in which WebbPSF, TinyTim and Spitzer's pipeline give arcseconds for each pixel. */
const KEYWORDS = ["PIXELSCL", "PIXSCALE", "SECPIX"];

/** In degrees, along y and x. */
export function pixelScaleOf(labels: Pick<Labels, "sky" | "shape" | "axisInfo" | "header">): number[] | undefined {
  return skyFrameOf(labels)?.scales ?? (labels.header && scaleInHeader(labels.header));
}

function scaleInHeader(header: Header): number[] | undefined {
  const arcsec = KEYWORDS.map((keyword) => numberOf(header, keyword)).find((value) => value !== undefined && value > 0);
  if (arcsec) return [arcsec / 3600, arcsec / 3600];
  // Published kernels often have a matrix in degrees, and nothing else of a world system.
  if (header.CTYPE1 || header.CUNIT1) return undefined;
  const [y, x] = [2, 1].map((n) => Math.abs(numberOf(header, `CD${n}_${n}`) ?? numberOf(header, `CDELT${n}`) ?? 0));
  return x > 0 && x < 0.1 ? [y || x, x] : undefined;
}

/** That of a 2-D argument with this shape, which may have labels, a header or neither. */
export function statedScaleOf(input: unknown, shape: number[], name: string): number[] | undefined {
  if (shape.length !== 2) return undefined;
  if (isLabelled(input)) return pixelScaleOf(labelsOf(input, shape, name));
  const { header } = input as { header?: Header };
  return header && scaleInHeader(header);
}
