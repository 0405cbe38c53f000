import { convolve, convolveAsync, explain, fit as fitModel, kernels, models } from "@nanvolve/core";
import { decodeAsync, encodeAsync } from "@nanvolve/io";

async function report() {
  const filled = convolve([1, null, 3], [1, 1, 1], { boundary: "ignore", normalizeKernel: true });
  const image = { data: Float64Array.from({ length: 2048 ** 2 }, (_, i) => Math.sin(i)), shape: [2048, 2048] };
  const kernel = kernels.gaussian({ sigma: 4, ndim: 2 });
  const here = convolve(image, kernel);
  const inWorkers = await convolveAsync(image, kernel, { threads: 2 });
  const line = fitModel(models.polynomial({ degree: 1 }), [0, 1, 2, 3], [1, 3, 5, 7]);
  const stored = await decodeAsync(await encodeAsync([1, null, 3], { format: "netcdf" }));
  return {
    stored: Array.from(stored.data),
    filled: Array.from(filled.data, (value) => Number(value.toFixed(9))),
    backend: explain(image, kernel).backend,
    workersAgree: here.data.every((value, i) => value === inWorkers.data[i]),
    slope: Number(line.model.parameters.c1.toFixed(6)),
  };
}

report()
  .catch((error) => ({ error: error.stack }))
  .then((result) => {
    document.querySelector("output").textContent = JSON.stringify(result);
  });
