// A kernel that is a product of kernels along separate axes gives a mean of means, if each later mean is weighted by the
// total weight that went into the earlier one.
import { flatten } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { finish, gapsOf, resultTypeOf, type Stage, viewOf, workingBytesOf } from "./stage.js";

/** One stage from several that share no axis. All but the first are given weights, and all but the last asked for coverage. */
export function chain(stages: readonly Stage[]): Stage {
  if (stages.length === 1) return stages[0];
  return {
    axes: stages.flatMap(({ axes }) => axes),
    halo: () => stages.flatMap((stage) => stage.halo()),
    workingBytes: (shape) => 72 * sizeOf(shape) + Math.max(...stages.map((stage) => workingBytesOf(stage, shape))),
    run(block, first, options) {
      const { shape } = block.values;
      const plain = { preserveNan: false, minCoverage: 0, coverage: false, threads: options.threads };
      const wantsCoverage = options.coverage || options.minCoverage > 0;
      let inputs: Inputs = { ...block, values: viewOf({ data: flatten(block.values, Float64Array), shape }) };
      let result!: ConvolveResult;
      let coverage: NdArray | undefined;
      stages.forEach((stage, index) => {
        const isLast = index === stages.length - 1;
        const onProgress =
          options.onProgress && ((done: number) => options.onProgress?.((index + done) / stages.length));
        result = stage.run(inputs, first, { ...plain, coverage: !isLast, onProgress });
        if (wantsCoverage)
          coverage = coverage
            ? sumOf(stage.run({ values: viewOf(coverage) }, first, { ...plain, coverage: true }))
            : result.coverage;
        if (isLast) return;
        let weights = result.coverage as NdArray;
        if (inputs.weights) {
          const values = viewOf({ data: flatten(inputs.weights, Float64Array), shape });
          const mask = { ...values, data: gapsOf(inputs) };
          weights = sumOf({ ...stage.run({ values, mask }, first, plain), coverage: weights });
        }
        inputs = { values: viewOf(result), weights: viewOf(weights) };
        if (result.variance) inputs.variance = viewOf(result.variance);
      });
      const Type = resultTypeOf(block.values);
      const narrowed = (part: NdArray): NdArray => ({ data: flatten(viewOf(part), Type), shape: [...shape] });
      const whole: ConvolveResult = narrowed(result);
      if (result.variance) whole.variance = narrowed(result.variance);
      if (coverage) whole.coverage = narrowed(coverage);
      return finish(whole, block, options);
    },
  };
}

/** A mean times its coverage, in place: the sum before it was divided. */
function sumOf({ data, shape, coverage }: ConvolveResult): NdArray {
  const shares = (coverage as NdArray).data;
  for (let i = 0; i < data.length; i++) data[i] = Math.max(0, data[i] * shares[i]) || 0;
  return { data, shape };
}
