// The size of a microscope's voxels, and the time between its frames, as ImageJ and OME give them.
import { type Axis, indexAxis, tabulate } from "../contents/labels.js";
import type { Page } from "./tags.js";

/** Sample i lies at (i - origin) · step. */
interface Spacing {
  step: number;
  unit: string;
  origin: number;
}

export const isImageJ = (page: Page) => page.text("ImageDescription").startsWith("ImageJ=");
export const isOme = (page: Page) => page.text("ImageDescription").includes("<OME");

/** The pixels in one unit along x and y. NaN where the file does not say. */
export function resolutionOf(page: Page): number[] {
  return (["XResolution", "YResolution"] as const).map((tag) => {
    const [above = Number.NaN, below = 1] = page.list(tag);
    return above > 0 && below > 0 ? above / below : Number.NaN;
  });
}

/** The axis named "x", "y", "z" or "time", with coordinates if the file gives its step. Any other counts its samples. */
export function measuredAxis(page: Page, name: string, length: number): Axis {
  const spacing = isImageJ(page) ? inImageJ(page, name) : isOme(page) ? inOme(page, name) : undefined;
  if (
    !spacing ||
    !Number.isFinite(spacing.step + spacing.origin) ||
    spacing.step === 0 ||
    /^(pixels?|)$/.test(spacing.unit)
  )
    return indexAxis(length, name, /^[xy]$/.test(name) ? "pixel" : "");
  const { step, origin, unit } = spacing;
  return {
    name,
    unit: unit.replace(/^microns?$/, "um").replace(/^sec$/, "s"),
    kind: "number",
    values: tabulate(length, (i) => (i - origin) * step),
  };
}

function inImageJ(page: Page, name: string): Spacing | undefined {
  // Characters beyond ASCII are spelt as in Java: \u00B5m.
  const text = page
    .text("ImageDescription")
    .replace(/\\u([\da-f]{4})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  const setting = (key: string) => new RegExp(`^${key}=(.*)`, "m").exec(text)?.[1].trim();
  if (name === "time") return { step: Number(setting("finterval")), unit: setting("tunit") ?? "s", origin: 0 };
  if (!/^[xyz]$/.test(name)) return undefined;
  const step = name === "z" ? Number(setting("spacing") ?? 1) : 1 / (resolutionOf(page)[name === "x" ? 0 : 1] || 1);
  return { step, unit: setting(`${name}unit`) ?? setting("unit") ?? "", origin: Number(setting(`${name}origin`) ?? 0) };
}

function inOme(page: Page, name: string): Spacing | undefined {
  const key = name === "time" ? "TimeIncrement" : `PhysicalSize${name.toUpperCase()}`;
  const attribute = (own: string) => new RegExp(`\\s${own}="([^"]*)"`).exec(page.text("ImageDescription"))?.[1];
  const unit = attribute(`${key}Unit`)?.replace(/&#(181|xB5);/i, "µ") ?? (name === "time" ? "s" : "µm");
  return { step: Number(attribute(key)), unit, origin: Number(attribute(`${name}origin`) ?? 0) };
}
