// Sorts a figure's pictures by the colour scale that they share, and prints them.
import { withUnit } from "../frame/text.js";
import type { Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import { bitmapOf } from "./bitmap.js";
import type { Canvas } from "./canvas.js";
import { type Palette, paletteOf } from "./palette.js";
import { binPicture, type Picture, picturesOf } from "./pictures.js";
import type { Binned, Footprint } from "./plane.js";
import type { Press } from "./press.js";
import { type ColorScale, differenceScale, valueScale } from "./scale.js";
import type { Cut } from "./slices.js";
import type { Print } from "./view.js";

/** Pictures on one colour scale. Hidden ones count towards it, so that colours stay the same when one is shown at a time. */
export interface PictureSet {
  title: string;
  shown: Picture[];
  hidden: Picture[];
}

/** A region of the canvas, and the samples in one of its blocks, down and across. */
export interface Pass {
  region: Footprint;
  factors: number[];
}

export interface PrintedSet extends PictureSet {
  scale: ColorScale;
  palette: Palette;
  /** For each picture that is shown: its planes in the first pass, and a bitmap from each pass. */
  planes: Binned[][];
  prints: Print[][];
}

/** Before and after, and then their difference; or each alone, if their units differ. */
export function setsOf(
  subjects: Subject[],
  cuts: Cut[],
  { labels, panels }: Settings,
  hasOwnScales = false,
): PictureSet[] {
  const [before, after] = subjects;
  const titleOf = ({ name, unit }: Subject) => withUnit(name || "Value", unit);
  if (!after) return [{ title: titleOf(before), shown: picturesOf(before, "", cuts), hidden: [] }];
  const pair = (["before", "after"] as const).map((panel, i) => {
    const pictures = picturesOf(subjects[i], labels[i], cuts);
    const [shown, hidden] = panels.includes(panel) ? [pictures, []] : [[], pictures];
    return { title: titleOf(subjects[i]), shown, hidden };
  });
  if (before.unit !== after.unit) return pair;
  const shared = {
    title: titleOf(before),
    shown: pair.flatMap(({ shown }) => shown),
    hidden: pair.flatMap(({ hidden }) => hidden),
  };
  const values = hasOwnScales ? pair : [shared];
  if (!panels.includes("difference")) return values;
  return [
    ...values,
    {
      title: withUnit(labels.join(" − "), before.unit),
      shown: picturesOf(before, "Difference", cuts, { ...after, data: after.perFirstBeam ?? after.data }),
      hidden: [],
    },
  ];
}

/** Colours the sets that show anything. The scales come from the first pass, or from the last if the press asks. */
export function printSets(
  sets: PictureSet[],
  passes: Pass[],
  canvas: Canvas,
  settings: Settings,
  press: Press,
): PrintedSet[] {
  const scales: ColorScale[] = [];
  return sets.flatMap((set) => {
    const pictures = [...set.shown, ...set.hidden];
    const binned = passes.map(({ region, factors }) =>
      pictures.map((picture) => binPicture(picture, region, factors, press)),
    );
    const judged = binned[press.view?.fitsColors ? passes.length - 1 : 0];
    // Limits are in the unit of the first array that is shown.
    const own =
      sets.find(({ shown }) => shown.length > 0) === set || scales.length === 0
        ? settings
        : { ...settings, limits: undefined };
    const scale = pictures[0].minus
      ? differenceScale(judged.flat(), settings, scales[0].limits)
      : valueScale(judged.flat(), own, judged[0].length > 1, press.view?.fitsColors);
    scales.push(scale);
    const palette = paletteOf(scale.colormap);
    const prints = set.shown.map((_, i) =>
      binned.map((pass) => ({ url: press.urlOf(bitmapOf(pass[i], scale, palette, canvas)), plane: pass[i][0] })),
    );
    return set.shown.length > 0 ? { ...set, scale, palette, planes: binned[0].slice(0, set.shown.length), prints } : [];
  });
}
