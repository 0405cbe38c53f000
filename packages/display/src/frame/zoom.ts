// Scroll to zoom, drag to pan, double-click to reset. Vega-Lite's own zoom has no bounds, and takes every turn of the wheel
// from the page. These signals stop at the data's edge, and leave the wheel alone unless it can do something.
import type { Range } from "../input/settings.js";
import type { Ruler } from "./axes.js";
import { type Part, signal } from "./figure.js";

type Channel = "x" | "y";

/**
 * The frame of a view that zooms. An event's filter cannot read signals, so it reads the frame's cursor: "move" in a zoom,
 * and "crosshair" once the pointer has been moved in, as it has not when the page scrolls under it.
 */
export const ZOOMING_FRAME: Part = { cursor: { expr: "zoom.x ? 'move' : zoom_entered ? 'crosshair' : 'auto'" } };

const CURSOR = "(event.item.mark.marktype == 'group' ? event.item : event.item.mark.group).cursor";
const over = (type: string, test: string): Part => ({
  source: "view",
  type,
  filter: `event.item && event.item.mark && (${test.replaceAll("cursor", CURSOR)})`,
});

/** Whether the event is over a view that zooms, and how far across it from the left, and up it from the bottom. */
export const POINTED = {
  isInside: "item() && group().cursor",
  x: "x(group()) / group().width",
  y: "(1 - y(group()) / group().height)",
};

const ascending = ([a, b]: Range) => (a < b ? [a, b] : [b, a]);

/** An encoding whose scale shows what is in view. */
export function zooming(encoding: Part, channel: Channel, { domain }: Ruler): Part {
  return {
    ...encoding,
    scale: { ...(encoding.scale as Part), domain: { expr: `zoom.${channel} || [${ascending(domain)}]` } },
  };
}

/**
 * `zoom.x` and `zoom.y` are the ascending ranges in view, or null for all. Setting `zoom_x` and `zoom_y` changes them.
 * `view_x` and `view_y` run from the left and the bottom. A view shows no less than the share `closest` of each ruler.
 */
export function zoomSignals(rulers: Partial<Record<Channel, Ruler>>, closest: number): Part[] {
  const sides = Object.entries(rulers).map(([channel, { domain }]) => {
    const [low, high] = ascending(domain);
    const within = (range: string) =>
      `(span(${range}) < ${(high - low) * (1 - 1e-9)} ? clampRange(${range}, ${low}, ${high}) : null)`;
    const isRising = domain[0] < domain[1];
    return { channel: channel as Channel, whole: `[${low}, ${high}]`, least: closest * (high - low), within, isRising };
  });
  const wheel = { ...over("wheel", "cursor == 'move' || (cursor == 'crosshair' && event.deltaY < 0)"), consume: true };
  const press = over("pointerdown", "cursor == 'move'");
  const drag = {
    source: "window",
    type: "pointermove",
    between: [press, { source: "window", type: "pointerup" }],
    consume: true,
  };
  const ranges = sides.map(({ channel, whole, least, within, isRising }) => {
    const shown = `(zoom.${channel} || ${whole})`;
    const factor = `max(pow(1.001, event.deltaY * pow(16, event.deltaMode)), ${least} / span(${shown}))`;
    const zoomed = `zoomLinear(${shown}, lerp(${shown}, ${isRising ? "" : "1 - "}${POINTED[channel]}), ${factor})`;
    const moved = `${isRising === (channel === "x") ? "" : "-"}(zoom_grip.${channel} - ${channel}()) / zoom_grip.${channel}Size`;
    const on = [
      { events: wheel, update: within(zoomed) },
      { events: drag, update: within(`panLinear(zoom_grip.${channel}Range || ${whole}, ${moved})`) },
      { events: "dblclick", update: "null" },
    ];
    return { name: `zoom_${channel}`, value: null, on };
  });
  const gripped = sides.map(
    ({ channel }) =>
      `${channel}: ${channel}(), ${channel}Size: group().${channel === "x" ? "width" : "height"}, ${channel}Range: zoom.${channel}`,
  );
  const entered = [
    { events: "pointermove", update: "true" },
    { events: "pointerout", update: "false" },
  ];
  return [
    { name: "zoom_entered", value: false, on: entered },
    { name: "zoom_grip", value: {}, on: [{ events: press, update: `{${gripped}}` }] },
    ...ranges,
    signal(
      "zoom",
      `{${sides.map(({ channel, within }) => `${channel}: zoom_${channel} && ${within(`[min(+zoom_${channel}[0], +zoom_${channel}[1]), max(+zoom_${channel}[0], +zoom_${channel}[1])]`)}`)}}`,
    ),
    ...sides.map(({ channel, whole, isRising }) =>
      signal(`view_${channel}`, `${isRising ? "" : "reverse"}(zoom.${channel} || ${whole})`),
    ),
  ];
}
