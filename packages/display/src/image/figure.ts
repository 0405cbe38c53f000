import { lookOf, type Part, toFigure } from "../frame/figure.js";
import { formatNumber } from "../frame/text.js";
import type { Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { FigureSpec } from "../input/types.js";
import { type Canvas, canvasOf, canvasSignals, edgeOf } from "./canvas.js";
import { arrange, chooseLayout, type Group, isWide, type Layout } from "./layout.js";
import { type Packed, pack } from "./packing.js";
import { groupOf } from "./panels.js";
import { describePicture, errorsOf, placesOf, rangeOf, readersOf } from "./pictures.js";
import type { Footprint } from "./plane.js";
import type { Press } from "./press.js";
import { probeOf } from "./probe.js";
import { POINTER, readoutOf, readoutSignals } from "./readout.js";
import { regionInView, regionOf } from "./region.js";
import { stretchRemark } from "./scale.js";
import { type PrintedSet, printSets, setsOf } from "./sets.js";
import { recentSkyFrameOf, type SkyFrame, skyFrameOf } from "./sky.js";
import { chooseCuts } from "./slices.js";
import { imageView } from "./view.js";

/** The bytes of a notebook's output, less a margin for its description and signals. */
const OUTPUT_BUDGET = 1_930_000;

/** The bytes of bitmap that fit the output even if none compress, and the most that are tried in case they do. */
const BITMAP_BUDGET = 800_000;
const BITMAP_HOPE = 1_700_000;

/** The letters that are always left for the values that the pointer shows. */
const LEAST_READOUT = 150_000;

/** The figure of one image or cube, or of two and their difference. */
export function imageFigure(subjects: Subject[], settings: Settings, press: Press): FigureSpec {
  const { compact, thumbnail } = settings;
  const { cuts, axes } = chooseCuts(subjects[0], settings);
  const footprints = subjects.flatMap((subject) => cuts[0].planesOf(subject));
  const channels = footprints.length / subjects.length;
  const region = regionOf(subjects[0], axes, footprints, settings);
  const plain = canvasOf(axes, region, subjects[0], settings);
  const sky = thumbnail ? undefined : (press.report ? recentSkyFrameOf : skyFrameOf)(subjects[0], plain, settings);
  const canvas = sky?.canvas ?? plain;

  const sets = setsOf(subjects, cuts, settings, press.hasOwnScales);
  const pictures = sets.flatMap(({ shown }) => shown);
  const look = lookOf(settings, defaultWidth(pictures.length, canvas));
  const layout = chooseLayout(
    sets.map(({ shown }) => shown.length).filter(Boolean),
    cuts.length,
    canvas,
    look,
    settings,
  );
  const bitmaps = pictures.reduce((sum, { minus }) => sum + (minus ? 1 : channels), 0);
  // The figure's own PNG takes up to a byte for each channel of each pixel, and a third more in base64.
  const room = OUTPUT_BUDGET - Math.min(700_000, 1.4 * bitmaps * layout.width * layout.height);

  const draw = (factors: number[]) => {
    const zoomed = press.view && (press.view.x || press.view.y) && regionInView(canvas, press.view);
    const passes = [{ region, factors }];
    if (zoomed) passes.push({ region: zoomed, factors: binFactors(zoomed, layout, bitmaps, settings) });
    const printed = printSets(sets, passes, canvas, settings, press);
    const remarks =
      !compact && passes[passes.length - 1].factors.some((factor) => factor > 1)
        ? [`binned ${passes[passes.length - 1].factors.join("×")}`]
        : [];
    if (!layout.isSquare) remarks.push("pixels not square");
    const graticule = (!compact && sky?.graticule) || [];
    const stage = { region, factors, canvas, graticule, remarks, panels: pictures.length, settings, press };
    const groups = printed.map((set) => groupOf(set, stage));
    const size = () => JSON.stringify([arrange(groups, canvas, layout, look, settings), sky?.params]).length;
    return { printed, groups, size };
  };
  const safe = binFactors(region, layout, bitmaps, settings);
  const isWorthTrying =
    !(press.report || settings.resolution || compact || thumbnail) &&
    safe.some((factor) => factor > 1) &&
    bitmaps * region.shape[0] * region.shape[1] <= BITMAP_HOPE;
  const whole = isWorthTrying ? draw([1, 1]) : undefined;
  const { printed, groups, size } = whole && whole.size() <= room - LEAST_READOUT ? whole : draw(safe);

  const sentences = describeImage(subjects[0], channels > 1, printed, groups);
  if (thumbnail) {
    const [{ prints, overlays }] = groups[0].panels;
    const framing = { ...layout, xAxis: null, yAxis: null, isZoomable: false };
    return toFigure(imageView(prints, overlays, canvas, framing, look), sentences, look, settings);
  }
  const params = [...canvasSignals(canvas), POINTER, ...(compact && press.report ? [] : (sky?.params ?? []))];
  if (press.report) {
    const [x, y] = [canvas.x, canvas.y].map((side) => [0, side.axis.length].map((index) => edgeOf(side, index)));
    press.report({
      limits: printed[0].scale.limits,
      edges: { x, y },
      probe: probeOf(subjects[0], pictures, canvas, sky),
    });
  } else
    params.push(
      ...addReadouts(subjects[0], printed, groups, region, canvas, Math.max(LEAST_READOUT, room - size()), sky),
    );
  return toFigure({ params, ...arrange(groups, canvas, layout, look, settings) }, sentences, look, settings);
}

/** Gives each panel the layers that show the sample under the pointer, and returns the signals that they need. */
function addReadouts(
  first: Subject,
  sets: PrintedSet[],
  groups: Group[],
  region: Footprint,
  canvas: Canvas,
  room: number,
  sky?: SkyFrame,
): Part[] {
  const pictures = sets.flatMap(({ shown }) => shown);
  const readers = pictures.map(readersOf);
  const ranges = sets.map(({ planes }) => rangeOf(planes.flat()));
  const errors = pictures.map(errorsOf);
  const places = placesOf(first, canvas);
  const others = [
    ...places.map(({ read }) => ({ read, isFine: true })),
    ...errors.flatMap((read) => (read ? { read } : [])),
  ];
  const packed = pack(readers, others, region, ranges, room);
  const unused = [...packed.others];
  const angles = places.map(({ role }) => ({ role, ...(unused.shift() as Packed["others"][number]) }));
  const own = groups
    .flatMap(({ panels }) => panels)
    .flatMap((panel, i) => {
      const values = { texts: packed.texts[i], error: errors[i] && unused.shift(), unit: pictures[i].subject.unit };
      const { params, overlays } = readoutOf(`pointer_${i}`, values, packed, canvas);
      panel.overlays.push(...overlays);
      return params;
    });
  return [...readoutSignals(canvas, packed, angles, sky), ...own];
}

function describeImage({ shape }: Subject, isColor: boolean, sets: PrintedSet[], [{ bar }]: Group[]): string[] {
  const [{ scale }] = sets;
  const spell = (values: number[]) => values.map((value) => formatNumber(value));
  return [
    `${isColor ? "Colour picture" : shape.length > 2 ? "Cube" : "Image"} of ${shape.join(" × ")} samples.`,
    ...sets.flatMap(({ shown, planes }) => shown.map((picture, i) => describePicture(picture, planes[i]))),
    `Colours run from ${spell(scale.limits).join(" to ")}${stretchRemark(scale)}.`,
    ...(bar?.levels.length ? [`Contours at ${spell(bar.levels).join(", ")}.`] : []),
  ];
}

function defaultWidth(panels: number, canvas: Canvas): number {
  const { x, y, aspect } = canvas;
  if (panels > 1 && panels <= 3 && isWide(canvas) && aspect <= 2.5) return 580;
  if (panels > 1) return panels > 2 ? 840 : 720;
  if (aspect > 1.8) return 780;
  return Math.max(x.length, y.length) <= 64 && !x.ticks ? 340 : 500;
}

/** The samples in a block, down and across. By default a bitmap keeps detail for a zoom, within the budget. */
function binFactors(
  { shape }: Footprint,
  layout: Layout,
  bitmaps: number,
  { resolution, compact }: Settings,
): number[] {
  const share = Math.sqrt(BITMAP_BUDGET / bitmaps / (layout.width * layout.height));
  const perPixel = resolution
    ? resolution / Math.max(layout.width, layout.height)
    : Math.min(compact ? 1.8 : 2.5, share);
  const factors = [shape[0] / layout.height, shape[1] / layout.width].map((samples) =>
    Math.max(1, Math.ceil(samples / perPixel - 1e-9)),
  );
  // Rounding the layout to whole pixels must not make the blocks of a square-pixelled image oblong.
  const isAlike = layout.isSquare && Math.abs(factors[0] - factors[1]) <= 1 + factors[0] / 20;
  return isAlike ? factors.fill(factors[layout.height > layout.width ? 0 : 1]) : factors;
}
