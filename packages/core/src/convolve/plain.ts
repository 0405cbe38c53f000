// The engine's convolution, for callers that see to labels and errors themselves.
import type { ArrayInput } from "../arrays/types.js";
import { backendNamed, defaultBackend } from "../engine/backends/choice.js";
import type { BackendName } from "../engine/plan/capabilities.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { runSync } from "../engine/run/drivers.js";
import { blockScope } from "../engine/run/transfer/block-scope.js";
import { checkAgainst } from "../validation/option-table.js";
import { CONVOLVE_OPTIONS, type ConvolveOptions } from "./options.js";
import { planFor, requestOf } from "./request.js";

/** It reads nothing of `data` but the samples, and takes a variance to be that of independent samples. */
export function convolvePlain(data: ArrayInput, kernel: ArrayInput, options?: ConvolveOptions): ConvolveResult {
  const { name, generation } = defaultBackend();
  return convolveOn(name, data, kernel, options, generation && generation.fewestProducts / blockScope.blocks);
}

/** The same on a chosen back end. Loops are generated for a plan with at least `fewestGenerated` products. */
export function convolveOn(
  backend: BackendName,
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveOptions = {},
  fewestGenerated?: number,
): ConvolveResult {
  checkAgainst("convolve", options, CONVOLVE_OPTIONS);
  const request = requestOf(data, kernel, options);
  return runSync(request, planFor(request, backendNamed(backend), fewestGenerated));
}
