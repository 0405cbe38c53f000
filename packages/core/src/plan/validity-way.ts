import { sizeOf } from "../arrays/shape.js";
import { planeOf, scatterCost } from "./cost.js";
import type { Plan } from "./plan.js";

/** For one output of a sparse pass: looking at its samples, and each tap that meets one that is not zero. */
const SPARSE_OUTPUT = 0.6;
const SPARSE_TAP = 0.075;

/** How to find sum_valid(k); tile/validity.ts describes the ways. */
export interface ValidityWay {
  way: "dense" | "subtracted" | "mixed" | "sparse";
  cost: number;
}

/** The cheapest way, in a tile with this many missing samples. */
export function validityWay(
  { problem, backend, tile, passCost, firstPassCost, factors }: Plan,
  missing: number,
): ValidityWay {
  const { shape } = problem.kernel;
  let best: ValidityWay = { way: "subtracted", cost: missing * scatterCost(shape, backend) };
  const consider = (way: ValidityWay["way"], cost: number) => {
    if (cost < best.cost) best = { way, cost };
  };
  consider("dense", passCost);
  const first = shape.findIndex((length) => length > 1);
  const rest = shape.slice(first + 1);
  if (firstPassCost === undefined || factors?.underflows || sizeOf(rest) === 1) return best;
  const scattering = missing * scatterCost(rest, backend);
  consider("mixed", scattering + firstPassCost);
  if (backend === "javascript" || tile[first] < 2) return best;
  // The share of the runs of eight samples that gaps at random would reach.
  const reach = sizeOf(rest) * (1 + 7 / rest[rest.length - 1]);
  const reached = 1 - Math.exp((-reach * missing) / sizeOf(planeOf(tile, shape)));
  consider("sparse", scattering + sizeOf(tile) * (SPARSE_OUTPUT + SPARSE_TAP * reached * (shape[first] + 1)));
  return best;
}
