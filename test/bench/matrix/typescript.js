// The contestant in TypeScript. Each line of its input is a case to prepare, or the seconds of a turn.
import { readFileSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import * as nanvolve from "nanvolve";
import { median } from "../timing.js";

const TYPES = { float64: Float64Array, float32: Float32Array, int32: Int32Array, uint8: Uint8Array, bool: Uint8Array };
const load = (path, Type = Float64Array) => new Type(new Uint8Array(readFileSync(path)).buffer);
const compile = (source, scope) =>
  new Function(...Object.keys(scope), `return () => ${source}`)(...Object.values(scope));

function inputOf({ value, source, path, type, shape, axisInfo, unit }, scope) {
  if (source) return compile(source, scope)();
  if (!path) return value;
  const array = { data: load(path, TYPES[type]), shape };
  return axisInfo ? { ...array, unit, axisInfo, coords: shape.map((_, axis) => load(`${path}.${axis}`)) } : array;
}

let call;

async function prepare({ inputs, source, result }) {
  const scope = { ...nanvolve };
  for (const [name, input] of Object.entries(inputs)) scope[name] = inputOf(input, scope);
  call = compile(source, scope);
  const value = await call();
  const samples = value?.data ?? value;
  const isSingle = samples instanceof Float32Array;
  writeFileSync(result, isSingle ? samples : new Float64Array(samples?.length ? samples : 0));
  return { type: isSingle ? "f4" : "f8" };
}

function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function turn({ seconds, isCpu }) {
  const clock = isCpu ? processorMs : () => performance.now();
  const times = [];
  for (let now = clock(), end = now + 1000 * seconds; now < end; ) {
    const start = now;
    const value = call();
    if (value instanceof Promise) await value;
    now = clock();
    times.push(now - start);
  }
  return { seconds: median(times) / 1000 };
}

// What a call warns of, it would repeat on every one.
console.warn = () => {};
for await (const line of createInterface({ input: process.stdin })) {
  const request = JSON.parse(line);
  const answer = await (request.source ? prepare : turn)(request).catch((error) => ({ error: error.stack }));
  console.log(JSON.stringify(answer));
}
