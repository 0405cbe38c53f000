import { sizeOf } from "../arrays/shape.js";
import type { ArrayInput, FloatArray } from "../arrays/types.js";
import type { Backend } from "../engine/backends/common/backend.js";
import { typicalMagnitude } from "../engine/problem/survey.js";
import { computeLocally } from "../engine/run/transfer/local.js";
import { Transfer } from "../engine/run/transfer/transfer.js";
import { Workspace } from "../engine/tile/workspace.js";
import type { ConvolveOptions } from "./options.js";
import { planFor, requestOf } from "./request.js";

export interface RepeatedCall {
  /** Convolves what the arrays now hold, on this thread. */
  run(): void;
  close(): void;
}

/** Checks, plans and sets up a call once, for a caller that keeps refilling the same typed arrays. */
export function repeatedCall(
  backend: Backend,
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveOptions & { out: FloatArray },
): RepeatedCall {
  const request = requestOf(data, kernel, options);
  const plan = planFor(request, backend);
  const space = new Workspace(plan);
  const transfer = new Transfer(request, plan, space.geometry);
  return {
    run() {
      if (plan.fft) plan.typical = typicalMagnitude(request.inputs);
      for (let tile = 0; tile < sizeOf(plan.grid); tile++) computeLocally(transfer, space, tile);
    },
    close: () => space.close(),
  };
}
