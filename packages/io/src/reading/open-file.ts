// A file whose format is known, and whose parts are listed.
import { ReportedError, withWarnings } from "@nanvolve/core/internal";
import { type FileParts, titleOf } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { Folder, Source } from "../contents/stored.js";
import type { FileArray, FileFormat, FileInfo } from "../contents/types.js";
import type { Opener } from "./attendants.js";
import { openMeasurement, readWhole, type StoredMeasurement } from "./measurement.js";

export interface OpenFile {
  format: FileFormat;
  /** Its bytes, once unpacked; or its folder. */
  source: Source | Folder;
  parts: FileParts;
  /** Runs what reads from the file, so that any error names it. */
  guard<Result>(action: () => Result): Result;
  /** On a disk: its path, and what opens the other files that options name. */
  path?: string;
  openOther?: Opener;
  close(): void;
}

/** One part with its errors and flags; by default the one that the options name, or the evident one. */
export function measurementIn(file: OpenFile, options: ReadOptions, part?: number): StoredMeasurement {
  const { parts, guard, openOther } = file;
  const own = guard(() => openMeasurement(parts, part ?? parts.chosen(), options, openOther));
  return {
    ...own,
    read: (box) => guard(() => own.read(box)),
    readAll: (runs, wanted) => guard(() => own.readAll(runs, wanted)),
    readFlags: (index, runs) => guard(() => own.readFlags(index, runs)),
  };
}

/** What `read` gives. It closes the file. */
export function readFrom(file: OpenFile, options: ReadOptions): FileArray {
  try {
    return file.guard(() => {
      const part = file.parts.chosen();
      const array = readWhole(measurementIn(file, options, part));
      file.parts.addDependents?.(part, array.source);
      return array;
    });
  } finally {
    file.close();
  }
}

/** What `inspect` says of measurements. A file whose arrays cannot be opened without options is still listed. */
export function measurementsOf(open: () => FileParts): Pick<FileInfo, "measurements"> {
  const list = () => {
    const { parts, measurements, attendantsOf } = open();
    return measurements().map((own) => {
      const { errors, flags } = attendantsOf(own);
      return {
        name: titleOf(parts[own]),
        errors: errors.map(({ part, kind }) => ({ name: titleOf(parts[part]), kind })),
        flags: flags.map(({ part, doubt: _, ...rule }) => ({ name: titleOf(parts[part]), ...rule })),
      };
    });
  };
  try {
    return { measurements: withWarnings(() => {}, list) };
  } catch (error) {
    if (error instanceof ReportedError) return {};
    throw error;
  }
}
