import { sizeOf } from "@nanvolve/core/internal";
import { lookOf, toFigure } from "../frame/figure.js";
import { formatGaps, formatNumber, summarise, withUnit } from "../frame/text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { FigureSpec, PanelName } from "../input/types.js";
import { bitmapOf } from "./bitmap.js";
import { type Canvas, canvasOf, imageView } from "./canvas.js";
import { arrange, chooseLayout, type Group, type Layout } from "./layout.js";
import { paletteOf } from "./palette.js";
import { type Binned, bin, overlap, type Plane } from "./plane.js";
import { type ColorScale, differenceScale, valueScale } from "./scale.js";
import { type Cut, chooseCuts } from "./slices.js";

/** The bytes of bitmap in one figure. Even if none compress, they and the figure's PNG stay under 2 MB in base64. */
const BITMAP_BUDGET = 800_000;

/** One panel's numbers: a plane, or the three of a picture. */
interface Picture {
  title: string;
  planes: Binned[];
}

/** The figure of one image or cube, or of two and their difference. */
export function imageFigure(subjects: Subject[], settings: Settings): FigureSpec {
  const [{ name, unit, origin, shape }] = subjects;
  const { cuts, axes } = chooseCuts(subjects[0], settings);
  const panels: PanelName[] = subjects.length > 1 ? settings.panels : ["before"];
  const hasDifference = panels.includes("difference");
  if (settings.thumbnail) cuts.splice(0, cuts.length, cuts[cuts.length >> 1]);

  const footprints = subjects.flatMap((subject) => cuts[0].planesOf(subject));
  const isColor = footprints.length > subjects.length;
  const canvas = canvasOf(axes, footprints, origin, settings);
  const sizes = [panels.length - Number(hasDifference), Number(hasDifference)].map((size) => size * cuts.length);
  const look = lookOf(settings, defaultWidth(sizes[0] + sizes[1], canvas));
  const layout = chooseLayout(sizes.filter(Boolean), cuts.length, canvas, look, settings);
  const factors = binFactors(canvas, layout, sizes[0] * (isColor ? 3 : 1) + sizes[1], settings);

  const labels = subjects.length > 1 ? settings.labels : [""];
  const pictures = (label: string, planesOf: (cut: Cut) => Binned[]): Picture[] =>
    cuts.map((cut) => ({ title: titleOf(label, cut.label), planes: planesOf(cut) }));
  // Hidden panels count towards the scale too, so that colours stay the same when one is shown at a time.
  const values = subjects.map((subject, i) =>
    pictures(labels[i], (cut) => cut.planesOf(subject).map((plane) => bin(plane, factors))),
  );
  const scale = valueScale(planesIn(values.flat()), settings, isColor);
  const shown = values.filter((_, i) => panels.includes(i === 0 ? "before" : "after")).flat();
  const differences = hasDifference
    ? pictures("Difference", (cut) => [difference(cut.planesOf(subjects[0]), cut.planesOf(subjects[1]), factors)])
    : [];

  const groups: Group[] = [];
  const remark = [
    factors.some((factor) => factor > 1) && `binned ${factors.join("×")}`,
    !layout.isSquare && "stretched",
  ];
  const addGroup = (members: Picture[], colors: ColorScale, title: string) => {
    const palette = paletteOf(colors.colormap);
    const hasGaps = planesIn(members).some(({ missing }) => missing > 0);
    groups.push({
      panels: members.map(({ title, planes }) => ({
        title,
        note: [(title || hasGaps) && formatGaps(planes[0].missing, sizeOf(planes[0].shape)), ...remark]
          .filter(Boolean)
          .join(", "),
        url: bitmapOf(planes, colors, palette, origin),
        plane: planes[0],
      })),
      bar: members[0].planes.length === 1 ? { scale: colors, palette, title, hasGaps } : undefined,
    });
  };
  const stretch = scale.stretch === "linear" ? "" : `, ${scale.stretch} stretch`;
  if (shown.length > 0) addGroup(shown, scale, withUnit(name || "Value", unit) + stretch);
  if (hasDifference) {
    const colors = differenceScale(planesIn(differences), settings, scale.limits);
    addGroup(differences, colors, withUnit(labels.join(" − "), unit));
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

const planesIn = (pictures: Picture[]) => pictures.flatMap(({ planes }) => planes);

function defaultWidth(panels: number, { x, y }: Canvas): number {
  if (panels > 1) return panels > 2 ? 900 : 720;
  if (x.length > 2 * y.length) return 780;
  return Math.max(x.length, y.length) <= 64 ? 340 : 500;
}

function titleOf(label: string, cut: string): string {
  return label && cut ? `${label}, ${cut}` : label || cut.replace(/^./, (letter) => letter.toUpperCase());
}

/** The samples in a block, down and across. By default a bitmap keeps detail for a zoom, within the budget. */
function binFactors({ x, y }: Canvas, layout: Layout, bitmaps: number, { resolution, compact }: Settings): number[] {
  const share = Math.sqrt(BITMAP_BUDGET / bitmaps / (layout.width * layout.height));
  const perPixel = resolution
    ? resolution / Math.max(layout.width, layout.height)
    : Math.min(compact ? 1.5 : 2.5, share);
  const factors = [y.length / layout.height, x.length / layout.width].map((samples) =>
    Math.max(1, Math.ceil(samples / perPixel - 1e-9)),
  );
  // Rounding the layout to whole pixels must not make the blocks of a square-pixelled image oblong.
  return layout.isSquare ? factors.fill(factors[layout.height > layout.width ? 0 : 1]) : factors;
}

/** `before − after` where both have samples; for a picture, the mean of that over the channels. */
function difference(before: Plane[], after: Plane[], factors: number[]): Binned {
  const channels = before.map((plane, i) => bin(overlap(plane, after[i]), factors, overlap(after[i], plane)));
  if (channels.length === 1) return channels[0];
  const values = channels[0].values.map((red, i) => (red + channels[1].values[i] + channels[2].values[i]) / 3);
  return { ...channels[0], values, range: rangeOf(channels) };
}

function rangeOf(planes: Binned[]): Range {
  return [Math.min(...planes.map(({ range }) => range[0])), Math.max(...planes.map(({ range }) => range[1]))];
}

function describePicture({ title, planes }: Picture, unit: string): string {
  return summarise(title || "Data", planes[0].missing, sizeOf(planes[0].shape), rangeOf(planes), unit);
}
