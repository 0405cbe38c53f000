import { ArgumentError, describe, flag, numberWhere, option, say, type Words } from "@nanvolve/core/internal";
import type { Host } from "./host.js";
import { toPng } from "./png.js";
import type { Drawing } from "./svg.js";

export interface SaveOptions {
  /** A file to save the figure in, ending in .png or .svg. */
  save?: string;
  /** True lets `save` replace a file. Default false. */
  overwrite?: boolean;
  /** A saved PNG's pixels to each of the figure's. Default 2, which is sharp on a slide. */
  pixelRatio?: number;
}

/** 400 MB while it is drawn. */
const MAX_PIXELS = 1e8;

/** Checks the options, and gives the function that saves a drawing as they ask; undefined if they name no file. */
export function saverOf(host: Host, { save, ...options }: SaveOptions): ((drawing: Drawing) => void) | undefined {
  const overwrite = flag("overwrite", options.overwrite);
  const ratio = numberWhere("pixelRatio", options.pixelRatio ?? 2, "a number from 1 to 8", (n) => n >= 1 && n <= 8);
  if (save === undefined) return undefined;
  if (typeof save !== "string" || !/\.(png|svg)$/i.test(save)) {
    throw new ArgumentError("save", save, `is ${describe(save)}, but must be a path that ends in .png or .svg`);
  }
  return (drawing) => {
    const isPng = /png$/i.test(save);
    if (isPng && drawing.width * drawing.height * ratio ** 2 > MAX_PIXELS) {
      const rule = `is ${ratio}, which takes the PNG past the limit of ${MAX_PIXELS} pixels`;
      throw new ArgumentError("pixelRatio", ratio, rule, "lower it", "lower the figure's size");
    }
    const content = isPng ? toPng(host, drawing, ratio) : drawing.svg;
    try {
      host.writeFile(save, content, overwrite);
    } catch (error) {
      const { code } = error as { code?: string };
      const refuse = (fact: string, remedy: Words) =>
        new ArgumentError("save", save, `is ${describe(save)}, ${fact}`, remedy);
      if (code === "EEXIST") throw refuse("which exists", say`pass ${option("overwrite", true)} to replace it`);
      throw code === "ENOENT" ? refuse("whose folder does not exist", "make it first") : error;
    }
  };
}
