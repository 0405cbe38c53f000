import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { backendNamed } from "../engine/backends/choice.js";
import type { BackendName } from "../engine/plan/capabilities.js";
import { forcedOnto, type GapPath } from "../engine/plan/forcing.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { computeLocally } from "../engine/run/transfer/local.js";
import { Transfer } from "../engine/run/transfer/transfer.js";
import { Workspace } from "../engine/tile/workspace.js";
import type { ConvolveOptions } from "./options.js";
import { planFor, requestOf } from "./request.js";

/** What a test may decide in the planner's place. */
export interface Overrides {
  /** Loops are generated for a plan with at least this many products. */
  fewestGenerated?: number;
  /** Tiles take this path wherever it is open to them. */
  path?: GapPath;
}

/** `convolve` on this thread, which also tells the direct loops that were planned and the paths that tiles took. */
export function traceConvolve(
  backend: BackendName,
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveOptions,
  { fewestGenerated, path }: Overrides = {},
): { result: ConvolveResult; loops: string[]; paths: Set<GapPath> } {
  const request = requestOf(data, kernel, options);
  const chosen = planFor(request, backendNamed(backend), fewestGenerated);
  const plan = path ? forcedOnto(chosen, path) : chosen;
  const space = new Workspace(plan);
  const transfer = new Transfer(request, plan, space.geometry);
  const paths = new Set<GapPath>();
  space.onPath = (taken) => paths.add(taken);
  for (let tile = 0; tile < sizeOf(plan.grid); tile++) computeLocally(transfer, space, tile);
  space.close();
  return { result: transfer.result(), loops: plan.loops.flatMap((loop) => loop?.name ?? []), paths };
}
