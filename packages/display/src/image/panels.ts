// Dresses printed pictures as panels: their notes, contours, graticule and beam, and each set's colour bar.
import { isPerBeam, isSameBeam } from "@nanvolve/core/internal";
import type { Range, Settings } from "../input/settings.js";
import { beamOf, beamOverlay, beamRemark } from "./beam.js";
import { rampOf } from "./bitmap.js";
import type { Canvas } from "./canvas.js";
import { type Line, levelsOn, traceLevel } from "./contours.js";
import type { Group, Panel } from "./layout.js";
import { binPicture, clippedRemark, gapsRemark, type Picture, rangeOf, rangeRemark } from "./pictures.js";
import type { Binned } from "./plane.js";
import type { Press } from "./press.js";
import { stretchRemark } from "./scale.js";
import type { Pass, PrintedSet } from "./sets.js";
import { linesOverlay, type Overlay } from "./view.js";

/** What all the panels of a figure share. */
export interface Stage extends Pass {
  canvas: Canvas;
  graticule: Line[];
  remarks: string[];
  panels: number;
  settings: Settings;
  press: Press;
}

/** The points of all a figure's contours, each of which takes about 14 bytes. Noisier data are binned further. */
const MOST_POINTS = 24_000;

const GRATICULE = { stroke: "#ffffff", strokeWidth: 0.6, opacity: 0.45 };
const ON_WHITE = { stroke: "#000000", opacity: 0.25 };

export function groupOf(set: PrintedSet, stage: Stage): Group {
  const { settings, canvas, press } = stage;
  const { scale, palette, planes } = set;
  const { contours } = settings;
  const hasGaps = planes.flat().some(({ missing }) => missing > 0);
  const isColor = planes[0].length > 1;
  let levels = typeof contours === "number" ? levelsOn(scale, contours) : (contours ?? []);
  // Levels are values, and mean nothing on a difference.
  if (set.shown[0].minus) levels = [];
  const isPale = scale.colormap === "redblue";
  const panels = set.shown.map((picture, i): Panel => {
    const overlays: Overlay[] = [];
    const remarks = [...(picture.title || hasGaps ? [gapsRemark(planes[i])] : []), ...stage.remarks];
    const facts = [...(isColor ? [] : rangeRemark(planes[i])), ...clippedRemark(picture, stage.region)];
    if (stage.graticule.length > 0)
      overlays.push(linesOverlay(stage.graticule, canvas, { ...GRATICULE, ...(isPale && ON_WHITE) }));
    if (levels.length > 0) {
      const { lines, factors } = contoursOf(picture, planes[i][0], levels, stage);
      const style = { stroke: isPale ? "#000000" : "#ffffff", strokeWidth: 0.8, opacity: 0.85 };
      if (lines.length > 0) overlays.push(linesOverlay(lines, canvas, style));
      if (factors[0] > stage.factors[0]) remarks.push(`contours binned ${factors.join("×")}`);
    }
    const [beam, other] = [picture.subject, picture.minus].map(
      (subject) => subject && beamOf(subject, picture.cut, canvas),
    );
    if (beam && !picture.minus && !settings.thumbnail) {
      overlays.push(...beamOverlay(beam, picture.subject, canvas));
      facts.push(beamRemark(beam));
    }
    if (beam && other && isPerBeam(picture.subject.unit) && !isSameBeam(beam, other))
      facts.push(picture.minus?.perFirstBeam ? `per beam of ${settings.labels[0]}` : "beams differ");
    const notes = settings.compact ? [remarks] : picture.title ? [remarks, facts] : [[...remarks, ...facts]];
    return { title: picture.title, notes: notes.map((parts) => parts.join(", ")), prints: set.prints[i], overlays };
  });
  if (isColor) return { panels };
  const title = set.title + stretchRemark(scale);
  return {
    panels,
    bar: { scale, palette, url: press.urlOf(rampOf(palette)), title, hasGaps, range: rangeOf(planes.flat()), levels },
  };
}

function contoursOf(
  picture: Picture,
  plane: Binned,
  levels: number[],
  stage: Stage,
): { lines: Line[]; factors: number[] } {
  const { start, factors } = plane;
  const lines = levels.flatMap((level) => traceLevel(plane, level));
  const excess = lines.reduce((sum, line) => sum + line.length, 0) / (MOST_POINTS / stage.panels);
  if (excess > 1) {
    const coarser = factors.map((factor) => Math.ceil(factor * Math.max(1.4, excess ** 0.4)));
    return contoursOf(picture, binPicture(picture, stage.region, coarser, stage.press)[0], levels, stage);
  }
  const toSample = (point: Range) =>
    point.map((block, i) => start[1 - i] + (block + 0.5) * factors[1 - i] - 0.5) as Range;
  return { lines: lines.map((line) => line.map(toSample)), factors };
}
