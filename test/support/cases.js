import { readFixture } from "./arrays.js";

/** Calls with known answers, as `{ name, call, args, options, expected }`: worked examples, and astropy's and SciPy's. */
export function casesOf(call) {
  return [...readFixture("cases.json"), ...readFixture("convolve/peers.json").cases].filter((row) => row.call === call);
}
