// Each window is listed and reduced on its own, so the time grows with its area.
import { valueOfRank } from "../../../arrays/rank.js";
import { advance, multiples, outerSum, sizeOf, stridesOf } from "../../../arrays/shape.js";
import { rangeOf, type Slide, type WindowLoops, type WindowStatistic } from "../../problem/windows.js";

export function windowLoops(): WindowLoops {
  let samples = new Float64Array(0);
  return {
    input: (length) => (samples = new Float64Array(length)),
    compute({ statistic, slides, footprint, keepsGaps }) {
      const strides = stridesOf(slides.map(({ length }) => length));
      const counts = slides.map(({ count }) => count);
      const index = counts.map(() => 0);
      return new Float64Array(sizeOf(counts)).map((_, output) => {
        if (output > 0) advance(index, counts);
        const own = slides.reduce((at, { centre }, axis) => at + (centre + index[axis]) * strides[axis], 0);
        if (keepsGaps && Number.isNaN(samples[own])) return Number.NaN;
        const members = slides.map((slide, axis) => membersOf(slide, index[axis]));
        const places = outerSum(members.map(({ places }, axis) => places.map((place) => place * strides[axis])));
        const shares = members.reduce((outer, own) => outer.flatMap((a) => own.shares.map((b) => a * b)), [1]);
        const isValid = (_: number, tap: number) => !Number.isNaN(samples[places[tap]]) && footprint?.[tap] !== 0;
        const values = Float64Array.from(places.filter(isValid), (place) => samples[place]);
        return values.length > 0 ? reduce(statistic, values, shares.filter(isValid)) : Number.NaN;
      });
    },
    close() {},
  };
}

function membersOf(slide: Slide, i: number): { places: number[]; shares: number[] } {
  const [low, high] = rangeOf(slide, i);
  const places = multiples(high - low, 1).map((offset) => low + offset);
  const shares = places.map((place) => ((place === low || place === high - 1) && slide.endShare) || 1);
  const parts = slide.table?.parts;
  for (let part = parts?.starts[i] ?? 0; parts && part < parts.starts[i + 1]; part++) {
    places.push(parts.places[part]);
    shares.push(parts.shares[part]);
  }
  return { places, shares };
}

function reduce(statistic: WindowStatistic, values: Float64Array, shares: number[]): number {
  if (statistic === "min" || statistic === "max") return values.reduce((a, b) => Math[statistic](a, b));
  if (typeof statistic === "number") {
    const place = statistic * (values.length - 1);
    const [low, high] = [Math.floor(place), Math.ceil(place)].map((rank) => valueOfRank(values, rank));
    return low === high ? low : low * (1 - (place % 1)) + high * (place % 1);
  }
  const sumOf = (term: (i: number) => number) => shares.reduce((sum, share, i) => sum + share * term(i), 0);
  const weight = sumOf(() => 1);
  if (statistic !== "std") return sumOf((i) => values[i]) / (statistic === "mean" ? weight : 1);
  const mean = values[0] + sumOf((i) => values[i] - values[0]) / weight;
  const divisor = values.length > 1 ? weight - sumOf((i) => shares[i]) / weight : Number.NaN;
  return Math.sqrt(sumOf((i) => (values[i] - mean) ** 2) / divisor);
}
