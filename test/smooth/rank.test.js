import { valueOfRank } from "@nanvolve/core/internal";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";

const random = seeded(1);
const PATTERNS = {
  noise: () => random(),
  ties: () => [-Infinity, 0, 1, Infinity][Math.floor(4 * random())],
  flat: () => 7,
  rising: (i) => i,
  "a peak": (i, length) => -Math.abs(i - length / 2),
};

test.each(Object.keys(PATTERNS))("valueOfRank agrees with a sort, and parts the values there, on %s", (name) => {
  for (const length of [1, 2, 3, 10, 101, 20_000]) {
    const values = Float64Array.from({ length }, (_, i) => PATTERNS[name](i, length));
    for (const rank of [0, length >> 2, length >> 1, length - 1]) {
      const own = values.slice();
      expect(valueOfRank(own, rank)).toBe(values.toSorted()[rank]);
      expect(own.every((value, i) => (i < rank ? value <= own[rank] : value >= own[rank]))).toBe(true);
    }
  }
});
