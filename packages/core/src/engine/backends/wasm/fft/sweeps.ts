// Generates the loops that take an array through FFT stages, in place. Forward, a butterfly is followed by its twiddle
// factors, and backward it follows them. The spectrum stays in digit-reversed order, which a convolution does not mind.
import type { Assembler, Int } from "../codegen/assembler.js";
import type { Define } from "../codegen/program.js";
import { type Complex, exchanged, outputOrder, type Points, product, transform } from "./butterflies.js";
import { type Loop, POINT, type Stage } from "./stages.js";

/** Bytes that fill most of a first-level cache. Below this, stages run one after another. */
const LEAF = 24576;

/** What the last stage does between its forward and backward butterflies, with `bytes` of a spectrum for each point. */
export interface SpectrumStep {
  name: string;
  bytes: number;
  /** Gives the point to transform back, or nothing if the transform ends here. */
  emit(code: Assembler, point: Complex, spectrum: Int, offset: number): Complex | undefined;
  returns: boolean;
}

export type Direction = "forward" | "backward";

/** The addresses that every sweep takes. `spectrum` is read straight through, in the order of the middle's work. */
export type Addresses = [work: Int, twiddles: Int, spectrum: Int];

/** One butterfly of a stage, from `input` to `output`. */
export function emitButterfly(
  code: Assembler,
  { radix, twiddles: table }: Stage,
  direction: Direction,
  twiddles: Int,
  input: Points,
  output: (index: number, point: Complex) => void,
): void {
  const turned = (point: Complex, index: number) =>
    table === undefined || index === 0
      ? point
      : product(code, point, loadPoint(code, twiddles, table + POINT * (index - 1)));
  if (direction === "forward") {
    const outputs = transform(code, radix, input);
    for (const k of outputOrder(radix)) output(k, turned(outputs(k), k));
    return;
  }
  const outputs = transform(code, radix, (i) => turned(exchanged(input(i)), i));
  for (const k of outputOrder(radix)) output(k, exchanged(outputs(k)));
}

export function loadPoint(code: Assembler, at: Int, offset: number): Complex {
  return { re: code.load(at, offset), im: code.load(at, offset + 16) };
}

export function storePoint(code: Assembler, at: Int, offset: number, { re, im }: Complex): void {
  code.store(at, offset, re);
  code.store(at, offset + 16, im);
}

/** The bytes of twiddle factors that each butterfly of a stage has. */
export function twiddleStep({ radix, twiddles }: Stage): number {
  return twiddles === undefined ? 0 : POINT * (radix - 1);
}

/** Calls the stages on some `parts` of the stage before them, depth first, so that all but the first few stay in cache. */
export function emitStages(
  define: Define,
  code: Assembler,
  stages: Stage[],
  parts: Loop[],
  task: "forward" | SpectrumStep,
  addresses: Addresses,
): void {
  const [stage, ...rest] = stages;
  const bytes = task === "forward" ? 0 : task.bytes;
  const [outer, ...inner] = parts;
  const points = pointsOf(stage) * countOf(parts);
  if (outer && points * POINT > LEAF) {
    const [work, twiddles, spectrum] = addresses;
    const cursors = [
      [work, outer.step],
      [spectrum, (points / outer.count) * bytes],
    ] as const;
    code.repeat(outer.count, cursors, (part, gains) =>
      emitStages(define, code, stages, inner, task, [part, twiddles, gains]),
    );
    return;
  }
  const sweep = (way: Direction | SpectrumStep) => code.call(sweepOf(define, stage, parts, way), ...addresses);
  sweep(rest.length === 0 ? task : "forward");
  if (rest.length === 0) return;
  emitStages(define, code, rest, [...parts, { count: stage.radix, step: stage.step }], task, addresses);
  if (task !== "forward" && task.returns) sweep("backward");
}

function countOf(loops: Loop[]): number {
  return loops.reduce((product, { count }) => product * count, 1);
}

function pointsOf({ radix, loops }: Stage): number {
  return radix * countOf(loops);
}

/** One loop in place of each run of loops that go on from each other. */
function merged(loops: Loop[]): Loop[] {
  const kept: Loop[] = [];
  for (const loop of loops.filter(({ count }) => count > 1)) {
    const outer = kept[kept.length - 1];
    if (!outer || outer.turn || loop.turn || outer.step !== loop.count * loop.step) kept.push(loop);
    else kept[kept.length - 1] = { count: outer.count * loop.count, step: loop.step };
  }
  return kept;
}

/** The function for one stage over some parts. */
function sweepOf(define: Define, stage: Stage, parts: Loop[], task: Direction | SpectrumStep): Assembler {
  const { radix, step } = stage;
  const [turns, ...others] = stage.loops;
  const loops = merged([...parts, { ...turns, turn: twiddleStep(stage) }, ...others]);
  return define(`${typeof task === "string" ? task : task.name} ${radix} ${step}`, 3, (code, ...addresses) => {
    const nest = ([loop, ...inner]: Loop[], [at, twiddles, spectrum]: Int[]): void => {
      if (loop) {
        const cursors = [
          [at, loop.step],
          [twiddles, loop.turn ?? 0],
          [spectrum, typeof task === "string" ? 0 : countOf(inner) * radix * task.bytes],
        ] as const;
        code.repeat(loop.count, cursors, (...now) => nest(inner, now));
        return;
      }
      const input = (i: number) => loadPoint(code, at, i * step);
      const output = (k: number, point: Complex) => storePoint(code, at, k * step, point);
      if (typeof task === "string") emitButterfly(code, stage, task, twiddles, input, output);
      else emitMiddle(code, radix, task, spectrum, input, output);
    };
    nest(loops, addresses);
  });
}

function emitMiddle(
  code: Assembler,
  radix: number,
  middle: SpectrumStep,
  spectrum: Int,
  input: Points,
  output: (index: number, point: Complex) => void,
): void {
  const frequencies = transform(code, radix, input);
  const filtered = (k: number) => {
    const point = middle.emit(code, frequencies(k), spectrum, k * middle.bytes);
    code.fence();
    return point;
  };
  if (!middle.returns) {
    for (const k of outputOrder(radix)) filtered(k);
    return;
  }
  const outputs = transform(code, radix, (k) => exchanged(filtered(k) as Complex), true);
  for (const i of outputOrder(radix, true)) output(i, exchanged(outputs(i)));
}
