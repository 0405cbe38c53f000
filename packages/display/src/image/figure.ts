import { lookOf, toFigure } from "../frame/figure.js";
import { formatNumber, withUnit } from "../frame/text.js";
import type { Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { FigureSpec, PanelName } from "../input/types.js";
import { type Canvas, canvasOf, imageView } from "./canvas.js";
import { arrange, chooseLayout, type Group, type Layout } from "./layout.js";
import { describePicture, differencesOf, paint, picturesOf, planesIn } from "./pictures.js";
import type { Press } from "./press.js";
import { differenceScale, valueScale } from "./scale.js";
import { chooseCuts } from "./slices.js";

/** The bytes of bitmap in one figure. Even if none compress, they and the figure's PNG stay under 2 MB in base64. */
const BITMAP_BUDGET = 800_000;

/** The figure of one image or cube, or of two and their difference. */
export function imageFigure(subjects: Subject[], settings: Settings, press: Press): FigureSpec {
  const [{ name, unit, origin, shape }] = subjects;
  const { cuts, axes } = chooseCuts(subjects[0], settings);
  const panels: PanelName[] = subjects.length > 1 ? settings.panels : ["before"];
  const hasDifference = panels.includes("difference");

  const footprints = subjects.flatMap((subject) => cuts[0].planesOf(subject));
  const isColor = footprints.length > subjects.length;
  const canvas = canvasOf(axes, footprints, origin, settings);
  // The numbers of panels that show values, and that show differences.
  const sizes = [panels.length - Number(hasDifference), Number(hasDifference)].map((size) => size * cuts.length);
  const look = lookOf(settings, defaultWidth(sizes[0] + sizes[1], canvas));
  const layout = chooseLayout(sizes.filter(Boolean), cuts.length, canvas, look, settings);
  const factors = binFactors(canvas, layout, sizes[0] * (isColor ? 3 : 1) + sizes[1], settings);

  const labels = subjects.length > 1 ? settings.labels : [""];
  const values = subjects.map((subject, i) => picturesOf(subject, labels[i], cuts, factors, press));
  const shown = values.filter((_, i) => panels.includes(i === 0 ? "before" : "after")).flat();
  const differences = hasDifference ? differencesOf(subjects, cuts, factors) : [];
  // Hidden panels count towards the scale too, so that colours stay the same when one is shown at a time.
  const scale = valueScale(planesIn(values.flat()), settings, isColor);

  const stretch = scale.stretch === "linear" ? "" : `, ${scale.stretch} stretch`;
  const remarks = !settings.compact && factors.some((factor) => factor > 1) ? [`binned ${factors.join("×")}`] : [];
  if (!layout.isSquare) remarks.push("pixels not square");
  const groups: Group[] = [];
  if (shown.length > 0)
    groups.push(paint(shown, scale, withUnit(name || "Value", unit) + stretch, origin, remarks, press));
  if (hasDifference) {
    const colors = differenceScale(planesIn(differences), settings, scale.limits);
    groups.push(paint(differences, colors, withUnit(labels.join(" − "), unit), origin, remarks, press));
  }

  const sentences = [
    `${isColor ? "Colour picture" : shape.length > 2 ? "Cube" : "Image"} of ${shape.join(" × ")} samples.`,
    ...[...shown, ...differences].map((picture) => describePicture(picture, unit)),
    `Colours run from ${scale.limits.map((limit) => formatNumber(limit)).join(" to ")}${stretch}.`,
  ];
  const [{ url, plane }] = groups[0].panels;
  const content = settings.thumbnail
    ? imageView(url, plane, canvas, { ...layout, xAxis: null, yAxis: null, isZoomable: false }, look)
    : arrange(groups, canvas, layout, look, settings);
  return toFigure(content, sentences, look, settings);
}

function defaultWidth(panels: number, { x, y }: Canvas): number {
  if (panels > 1) return panels > 2 ? 840 : 720;
  if (x.length > 2 * y.length) return 780;
  return Math.max(x.length, y.length) <= 64 ? 340 : 500;
}

/** The samples in a block, down and across. By default a bitmap keeps detail for a zoom, within the budget. */
function binFactors({ x, y }: Canvas, layout: Layout, bitmaps: number, { resolution, compact }: Settings): number[] {
  const share = Math.sqrt(BITMAP_BUDGET / bitmaps / (layout.width * layout.height));
  const perPixel = resolution
    ? resolution / Math.max(layout.width, layout.height)
    : Math.min(compact ? 1.8 : 2.5, share);
  const factors = [y.length / layout.height, x.length / layout.width].map((samples) =>
    Math.max(1, Math.ceil(samples / perPixel - 1e-9)),
  );
  // Rounding the layout to whole pixels must not make the blocks of a square-pixelled image oblong.
  return layout.isSquare ? factors.fill(factors[layout.height > layout.width ? 0 : 1]) : factors;
}
