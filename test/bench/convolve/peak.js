// Prints this whole process's peak megabytes beyond its input and output, for a square image of the given side and kind.
import { convolve, kernels } from "@nanvolve/core";
import { noise, PEAK_KINDS } from "./workloads.js";

const side = Number(process.argv[2]);
const input = noise([side, side], PEAK_KINDS[process.argv[3]]);
const output = convolve(input, kernels.moffat({ gamma: 10, alpha: 2.5, size: 129 }));
console.log(String((1024 * process.resourceUsage().maxRSS - input.data.byteLength - output.data.byteLength) / 1e6));
