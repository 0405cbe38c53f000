// Prints this whole process's peak megabytes beyond its input and output, for a square image of the given side,
// with 1% gaps and a given share in one blank region.
import { convolve, kernels } from "@nanvolve/core";
import { noise } from "./workloads.js";

const side = Number(process.argv[2]);
const input = noise([side, side], { blank: Number(process.argv[3] ?? 0) });
const output = convolve(input, kernels.moffat({ gamma: 10, alpha: 2.5, size: 129 }));
console.log(String((1024 * process.resourceUsage().maxRSS - input.data.byteLength - output.data.byteLength) / 1e6));
