// `convolve` as a contestant for contest.js, in a process of its own so that its page size can be chosen.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { convolve } from "@nanvolve/core";
import { turn } from "./timing.js";

const job = JSON.parse(process.argv[2]);
const load = (path, Type, shape) => ({ data: new Type(new Uint8Array(readFileSync(path)).buffer), shape });
const data = load(job.data, job.type === "f4" ? Float32Array : Float64Array, job.shape);
const kernel = load(job.kernel, Float64Array, job.kernelShape);
const call = () => convolve(data, kernel, job.options);

// Starts the workers, and lets the compilers finish.
turn(call, 0.6);
console.log("{}");
for await (const _ of createInterface({ input: process.stdin }))
  console.log(JSON.stringify(turn(call, job.turnSeconds)));
