// Run by limits.test.js. Convolves a constant image with gaps in every way that needs memory, and prints what it saw.
import os from "node:os";
import { convolve, convolveAsync, explain, kernels } from "@nanvolve/core";

os.availableParallelism = () => 4;

const map = { data: new Float64Array(700 * 900).map((_, i) => (i % 97 === 0 ? NaN : 7)), shape: [700, 900] };
const kernel = kernels.gaussian({ sigma: 2, ndim: 2 });
const options = { boundary: "ignore" };
const results = [];
const onProgress = (done) => done === 1 && results.push(convolve(map, kernel, options));
results.push(convolve(map, kernel, { ...options, onProgress }));
// This one waits for a worker, if there is room for one.
results.push(await convolveAsync(map, kernel, { ...options, method: "fft" }));
results.push(...(await Promise.all([1, 2].map(() => convolveAsync(map, kernel, options)))));
results.push(convolve(map, kernel, options));

const { backend, threads } = explain(map, kernel, options);
const areRight = results.every(({ data }) => data.every((value) => Math.abs(value - 7) < 1e-9));
console.log(JSON.stringify({ backend, threads, areRight }));
