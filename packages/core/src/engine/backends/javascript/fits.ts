import type { Arena } from "../common/arena.js";
import type { FitRoutines } from "../common/fit-loops.js";

export function javascriptFits(arena: Arena): FitRoutines {
  return {
    dotVectors(first, second, count) {
      const { f64 } = arena;
      let sum = 0;
      for (let i = 0; i < count; i++) sum += f64[first + i] * f64[second + i];
      return sum;
    },

    addScaled(sum, vector, count, factor) {
      const { f64 } = arena;
      for (let i = 0; i < count; i++) f64[sum + i] += factor * f64[vector + i];
    },

    fillBell(target, xs, count, amplitude, center, sigma) {
      const { f64 } = arena;
      for (let i = 0; i < count; i++)
        f64[target + i] = amplitude * Math.exp(Math.max(-0.5 * ((f64[xs + i] - center) / sigma) ** 2, -700));
    },

    fillSlopes(target, xs, heights, count, center, width, a, b, isByWidth) {
      const { f64 } = arena;
      for (let i = 0; i < count; i++) {
        const t = (f64[xs + i] - center) / width;
        f64[target + i] = ((a * f64[heights + i] * t) / (1 + b * t * t)) * (isByWidth ? t : 1);
      }
    },
  };
}
