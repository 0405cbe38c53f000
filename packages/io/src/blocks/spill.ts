// Where an input's chunks lie across the blocks, each block would unpack most of the file again. Such an input is unpacked
// once, into a scratch file.
import { closeSync, openSync, unlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { sizeOf } from "@nanvolve/core/internal";
import { writeBox } from "../bytes/boxes.js";
import { buffersOf, release } from "../bytes/release.js";
import { runsOf } from "../contents/stored.js";
import { fileSink } from "../disk/files.js";
import { boxesOf } from "../reading/samples.js";
import type { PartSmoothing } from "../whole/part-smoothing.js";
import { spilledLayouts } from "../whole/spill.js";
import type { SmoothFileOptions } from "../whole/types.js";
import { type Schedule, scheduleOf } from "./schedule.js";

/** A copy pays if the blocks would unpack this many times the samples that they need. */
const MOST_UNPACKED = 2;

/** As `scheduleOf`, for a raw copy of the input if that pays. */
export function spillingSchedule(
  opened: PartSmoothing,
  options: SmoothFileOptions,
  writeChunks?: number[],
): Schedule & { spills: boolean } {
  const { measurement, labels, halo } = opened;
  const direct = scheduleOf(opened, options, writeChunks);
  const unpacked = measurement.chunks?.map((chunk, axis) => {
    const isAligned = direct.shape[axis] % chunk === 0 && halo[axis].samples === 0;
    return Math.min(labels.shape[axis], direct.padded[axis] + (isAligned ? 0 : chunk - 1));
  });
  if (!unpacked || measurement.isInMemory || sizeOf(unpacked) <= MOST_UNPACKED * sizeOf(direct.padded))
    return { ...direct, spills: false };
  const raw = { ...opened, measurement: { ...measurement, chunks: undefined } };
  return { ...scheduleOf(raw, options, writeChunks), spills: true };
}

/** A file beside the output that has no name, so that nothing is left of it however the process ends. Close it when done. */
export function openScratch(output: string): { descriptor: number; close(): void } {
  const path = join(dirname(output), `.nanvolve-scratch-${process.pid}-${Math.random().toString(36).slice(2)}`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  let isOpen = true;
  return {
    descriptor,
    close() {
      if (isOpen) closeSync(descriptor);
      isOpen = false;
    },
  };
}

/** Copies a box of whole chunks at each step. */
export function* spill({ measurement, labels, readsVariance }: PartSmoothing, descriptor: number): Generator<void> {
  const layouts = spilledLayouts(labels.shape, measurement.isFloat32);
  const sink = fileSink(descriptor);
  for (const box of boxesOf(labels.shape, measurement.chunks)) {
    const { data, variance } = measurement.readAll(runsOf(box), readsVariance ? ["variance"] : []);
    writeBox(sink, layouts.data, box, data);
    if (readsVariance && variance) writeBox(sink, layouts.variance, box, variance);
    release(buffersOf([{ data }, { data: variance }]));
    yield;
  }
}
