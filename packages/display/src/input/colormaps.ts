import type { Colormap } from "./types.js";

export const GREY = "#a9adb3";
/** For maps that hold greys themselves. */
const ROSE = "#d98ca6";

/** For each map: d3's ramp, whether it runs backwards, and a gap colour that is not in it. */
export const RAMPS = {
  viridis: ["interpolateViridis", false, GREY],
  magma: ["interpolateMagma", false, GREY],
  inferno: ["interpolateInferno", false, GREY],
  plasma: ["interpolatePlasma", false, GREY],
  cividis: ["interpolateCividis", false, ROSE],
  turbo: ["interpolateTurbo", false, GREY],
  gray: ["interpolateGreys", true, ROSE],
  redblue: ["interpolateRdBu", true, GREY],
} as const satisfies Record<Colormap, unknown>;

export const COLORMAPS = Object.keys(RAMPS) as Colormap[];
