// `nanvolve info`
import {
  blockAt,
  formatShape,
  layOutBlocks,
  medianStep,
  optionsIn,
  roleOf,
  sizeOf,
  withWarnings,
} from "@nanvolve/core/internal";
import { type FileInfo, inspect, type ReadOptions } from "@nanvolve/io";
import { TEXT_OPTIONS } from "@nanvolve/io/internal";
import { openArray } from "@nanvolve/io/internal-node";
import { describeLabels, Tally } from "../summary/array.js";
import { type Flags, optionsOf, READ_FLAGS } from "./flags.js";
import { complain, messageOf, warningsAbout } from "./messages.js";

/** Bytes of a file that are counted at a time. */
const BLOCK_BYTES = 32e6;

/** Gives the exit status. */
export function showFiles(paths: string[], flags: Flags): number {
  const options: ReadOptions = optionsOf(flags, READ_FLAGS);
  const textOptions = optionsIn(options, TEXT_OPTIONS);
  let status = 0;
  for (const path of paths) {
    try {
      const [contents, array] = withWarnings(
        warningsAbout(path),
        () => [inspect(path, textOptions), surveyOf(path, options)] as const,
      );
      console.log(
        flags.json ? JSON.stringify({ file: path, ...contents, ...asJson(array) }) : asText(path, contents, array),
      );
    } catch (error) {
      complain(messageOf(error, path));
      status = 1;
    }
  }
  return status;
}

type Survey =
  { labels: ReturnType<typeof openArray>["labels"]; isFloat32: boolean; tally: Tally } | { problem: string };

/** The array that the flags choose. If none was asked for and none is evident, the listing is still of use. */
function surveyOf(path: string, options: ReadOptions): Survey {
  let stored: ReturnType<typeof openArray>;
  try {
    stored = openArray(path, options);
  } catch (error) {
    const isChoice = ["variable", "column", "hdu", "row"].includes((error as { option?: string }).option ?? "");
    if (!isChoice || Object.keys(options).length > 0) throw error;
    return { problem: messageOf(error, path) };
  }
  try {
    const { labels, isFloat32, chunks } = stored;
    const { shape } = labels;
    const halo = shape.map(() => ({ samples: 0, wraps: false }));
    const layout = layOutBlocks({
      shape,
      halo,
      readChunks: chunks,
      bytesOf: (block) => 8 * sizeOf(block),
      memory: BLOCK_BYTES,
    });
    const tally = new Tally();
    for (let number = 0; number < sizeOf(layout.grid); number++) {
      const block = blockAt(layout, shape, number);
      tally.add(stored.read({ first: [...block.first], shape: [...block.shape] }));
    }
    return { labels, isFloat32, tally };
  } finally {
    stored.close();
  }
}

function asJson(survey: Survey): object {
  if ("problem" in survey) return survey;
  const { name, unit, shape, coords, axisInfo, beam, sky, crs, history = [] } = survey.labels;
  const axes = axisInfo.map((info, axis) => {
    const values = coords[axis];
    return {
      ...info,
      role: roleOf(info),
      length: shape[axis],
      first: values[0],
      last: values.at(-1),
      step: medianStep(values),
    };
  });
  const { gaps, least, most } = survey.tally;
  return {
    name,
    unit,
    shape,
    type: survey.isFloat32 ? "float32" : "float64",
    axes,
    beam,
    sky,
    crs,
    gaps,
    min: least,
    max: most,
    history,
  };
}

function asText(path: string, { format, hdus, variables }: FileInfo, survey: Survey): string {
  const withUnit = ({ name, unit }: { name: string; unit: string }) => (unit ? `${name} (${unit})` : name);
  const parts = variables
    ? variables.map(
        (variable) =>
          `  ${withUnit(variable)} ${formatShape(variable.shape)} on ${variable.axes.join(", ") || "no axis"}`,
      )
    : hdus.flatMap(({ index, name, kind, shape, columns, problem }) => [
        `  ${[index, name, kind, shape.length > 0 ? formatShape(shape) : "", problem ?? ""].filter((part) => part !== "").join(" ")}`,
        ...(columns.length > 0 ? [`    columns: ${columns.map(withUnit).join(", ")}`] : []),
      ]);
  const heading = variables ? "variables" : format === "fits" ? "HDUs" : "contents";
  const array = "problem" in survey ? survey.problem : describeLabels(survey.labels, survey.isFloat32, survey.tally);
  return [`${path}: ${format}`, array, heading, ...parts].join("\n");
}
