import { type Interpolation, type Resampling, ROUGH } from "../common/resampling.js";

export const javascriptResampling: Resampling = {
  rescale(source, factor, divisor, target) {
    for (let i = 0; i < source.length; i++) target[i] = (source[i] * factor) / divisor;
  },

  sumSteps(x, widths, places, extremes) {
    let place = places[0];
    for (let i = 1; i < x.length; i++) {
      const step = (2 * (x[i] - x[i - 1])) / (widths[i - 1] + widths[i]);
      place += step;
      places[i] = place;
      if (step < extremes[0]) extremes[0] = step;
      if (step > extremes[1]) extremes[1] = step;
      if (widths[i] < extremes[2]) extremes[2] = widths[i];
    }
  },

  interpolation: (inputLength, outputLength) => ({
    ...polynomials,
    input: new Float64Array(inputLength),
    output: new Float64Array(outputLength),
    close() {},
  }),
};

const polynomials: Pick<Interpolation, "onto" | "back"> = {
  onto({ start, values }, sampleRun, placeRun) {
    const [samples, places] = [sampleRun.toArray(), placeRun.toArray()];
    const spoilt: number[] = [];
    // Of the six samples from i on, ek is the divided difference on the last k + 1. dk is ek of one sample earlier.
    let [slope, d1, d2, d3, d4] = [0, 0, 0, 0, 0];
    for (let i = 0, next = 0; next < values.length; i++) {
      const u1 = places[i + 1];
      const u2 = places[i + 2];
      const u3 = places[i + 3];
      const u4 = places[i + 4];
      const u5 = places[i + 5];
      const isRough = u5 - u4 > ROUGH * (u4 - u3) || u4 - u3 > ROUGH * (u5 - u4);
      // Reciprocals keep the slow divisions out of the chain from e1 to e5.
      const e1 = isRough ? Number.NaN : (samples[i + 5] - samples[i + 4]) / (u5 - u4);
      const e2 = (e1 - d1) * (1 / (u5 - u3));
      const e3 = (e2 - d2) * (1 / (u5 - u2));
      const e4 = (e3 - d3) * (1 / (u5 - u1));
      const e5 = (e4 - d4) * (1 / (u5 - places[i]));
      // Newton's form on the middle step, from u2 to u3. It starts at u2, so that a sample keeps its own value exactly.
      for (let u = start + next; u < u3 && next < values.length; u++, next++) {
        const high = e3 + (u - u5) * (e4 + (u - u1) * e5);
        values[next] = samples[i + 2] + (u - u2) * (slope + (u - u3) * (d2 + (u - u4) * high));
      }
      if (!Number.isFinite(e5)) spoilt.push(i + 2);
      slope = d1;
      d1 = e1;
      d2 = e2;
      d3 = e3;
      d4 = e4;
    }
    return spoilt;
  },

  back(result, { start, values }, placeRun) {
    const places = placeRun.toArray();
    let probe = 0;
    for (let i = 0; i < places.length; i++) {
      const whole = Math.floor(places[i]);
      const j = (whole - start) | 0;
      const t = places[i] - whole;
      const s = 1 - t;
      const z = t * s;
      // Lagrange's form, with the samples paired about the middle of the step, as a straight line and its bend.
      const inner = s * values[j] + t * values[j + 1];
      const middle = (s + 1) * values[j - 1] + (t + 1) * values[j + 2];
      const outer = (s + 2) * values[j - 2] + (t + 2) * values[j + 3];
      const bend = (z + 8) * inner - (z + 6) * 0.5 * middle + (z + 2) * 0.1 * outer;
      result[i] = inner + z * (1 / 12) * bend;
      probe += result[i];
    }
    return Number.isFinite(probe);
  },
};
