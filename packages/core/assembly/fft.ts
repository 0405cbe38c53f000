// In-place FFTs of any rank. A transform is a list of stages, each of which splits its span into `radix` independent
// parts. Going depth first keeps all but the first stages in cache. The spectrum stays in digit-reversed order, which
// a convolution does not mind.
import {
  butterfly2,
  butterfly3,
  butterfly4,
  butterfly5,
  butterfly8,
  productImag,
  productReal,
} from "./fft-butterflies";
import { bytes, entry } from "./vector";

/** Points that fill most of a first-level cache. Below this, stages run one after another. */
const LEAF_POINTS = 768;

// A stage is four integers (two doubles): radix, span in points, points that share a twiddle factor, twiddle table.
// @inline
function radixOf(stage: i32): i32 {
  return entry(stage, 0);
}

// @inline
function spanOf(stage: i32): i32 {
  return entry(stage, 1);
}

// @inline
function butterfly(radix: i32, point: usize, step: usize, twiddles: usize, isBackward: bool, isTwiddled: bool): void {
  if (radix === 4) butterfly4(point, step, twiddles, isBackward, isTwiddled);
  else if (radix === 8) butterfly8(point, step, isBackward);
  else if (radix === 5) butterfly5(point, step, twiddles, isBackward, isTwiddled);
  else if (radix === 3) butterfly3(point, step, twiddles, isBackward, isTwiddled);
  else butterfly2(point, step, twiddles, isBackward, isTwiddled);
}

// @inline
function sweep(radix: i32, stage: i32, work: i32, points: i32, isBackward: bool): void {
  const span = (spanOf(stage) as usize) << 5;
  const step = span / radix;
  const run = (entry(stage, 2) as usize) << 5;
  const table = bytes(entry(stage, 3));
  const end = bytes(work) + ((points as usize) << 5);
  for (let start = bytes(work); start < end; start += span) {
    // The first twiddle factors are all 1.
    let point = start;
    do {
      butterfly(radix, point, step, 0, isBackward, false);
      point += 32;
    } while (point < start + run);
    if (radix === 8) continue;
    let twiddles = table;
    let runEnd = point;
    for (; point < start + step; point += 32) {
      if (point === runEnd) {
        twiddles += (radix - 1) << 5;
        runEnd += run;
      }
      butterfly(radix, point, step, twiddles, isBackward, true);
    }
  }
}

// Each radix and direction has a function of its own, because in a shared one they spill each other's registers.
function forward2(stage: i32, work: i32, points: i32): void {
  sweep(2, stage, work, points, false);
}

function forward3(stage: i32, work: i32, points: i32): void {
  sweep(3, stage, work, points, false);
}

function forward4(stage: i32, work: i32, points: i32): void {
  sweep(4, stage, work, points, false);
}

function forward5(stage: i32, work: i32, points: i32): void {
  sweep(5, stage, work, points, false);
}

function forward8(stage: i32, work: i32, points: i32): void {
  sweep(8, stage, work, points, false);
}

function forwardStage(stage: i32, work: i32, points: i32): void {
  if (radixOf(stage) === 4) forward4(stage, work, points);
  else if (radixOf(stage) === 8) forward8(stage, work, points);
  else if (radixOf(stage) === 5) forward5(stage, work, points);
  else if (radixOf(stage) === 3) forward3(stage, work, points);
  else forward2(stage, work, points);
}

function backward2(stage: i32, work: i32, points: i32): void {
  sweep(2, stage, work, points, true);
}

function backward3(stage: i32, work: i32, points: i32): void {
  sweep(3, stage, work, points, true);
}

function backward4(stage: i32, work: i32, points: i32): void {
  sweep(4, stage, work, points, true);
}

function backward5(stage: i32, work: i32, points: i32): void {
  sweep(5, stage, work, points, true);
}

function backward8(stage: i32, work: i32, points: i32): void {
  sweep(8, stage, work, points, true);
}

function backwardStage(stage: i32, work: i32, points: i32): void {
  if (radixOf(stage) === 4) backward4(stage, work, points);
  else if (radixOf(stage) === 8) backward8(stage, work, points);
  else if (radixOf(stage) === 5) backward5(stage, work, points);
  else if (radixOf(stage) === 3) backward3(stage, work, points);
  else backward2(stage, work, points);
}

function multiplyByReal(work: i32, spectrum: i32, points: i32): void {
  const end = bytes(work + 4 * points);
  let point = bytes(work);
  let factor = bytes(spectrum);
  do {
    const gain = v128.load64_splat(factor);
    v128.store(point, f64x2.mul(v128.load(point), gain));
    v128.store(point, f64x2.mul(v128.load(point, 16), gain), 16);
    factor += 8;
    point += 32;
  } while (point < end);
}

function multiplyByComplex(work: i32, spectrum: i32, points: i32): void {
  const end = bytes(work + 4 * points);
  let point = bytes(work);
  let factor = bytes(spectrum);
  do {
    const re = v128.load(point);
    const im = v128.load(point, 16);
    const cos = v128.load64_splat(factor);
    const sin = v128.load64_splat(factor, 8);
    v128.store(point, productReal(re, im, cos, sin));
    v128.store(point, productImag(re, im, cos, sin), 16);
    factor += 16;
    point += 32;
  } while (point < end);
}

export function fftForward(work: i32, points: i32, stages: i32, stageCount: i32): void {
  if (points <= LEAF_POINTS || stageCount === 0) {
    for (let i = 0; i < stageCount; i++) forwardStage(stages + 2 * i, work, points);
    return;
  }
  forwardStage(stages, work, points);
  const part = points / radixOf(stages);
  for (let first = 0; first < points; first += part) fftForward(work + 4 * first, part, stages + 2, stageCount - 1);
}

export function fftBackward(work: i32, points: i32, stages: i32, stageCount: i32): void {
  if (points <= LEAF_POINTS || stageCount === 0) {
    for (let i = stageCount - 1; i >= 0; i--) backwardStage(stages + 2 * i, work, points);
    return;
  }
  const part = points / radixOf(stages);
  for (let first = 0; first < points; first += part) fftBackward(work + 4 * first, part, stages + 2, stageCount - 1);
  backwardStage(stages, work, points);
}

export function fftConvolve(work: i32, points: i32, spectrum: i32, parts: i32, stages: i32, stageCount: i32): void {
  if (points <= LEAF_POINTS || stageCount === 0) {
    fftForward(work, points, stages, stageCount);
    if (parts === 1) multiplyByReal(work, spectrum, points);
    else multiplyByComplex(work, spectrum, points);
    fftBackward(work, points, stages, stageCount);
    return;
  }
  forwardStage(stages, work, points);
  const part = points / radixOf(stages);
  for (let first = 0; first < points; first += part) {
    fftConvolve(work + 4 * first, part, spectrum + parts * first, parts, stages + 2, stageCount - 1);
  }
  backwardStage(stages, work, points);
}
