// `nanvolve info`
import { formatShape, medianStep, optionsIn, roleOf, withWarnings } from "@nanvolve/core/internal";
import { type FileInfo, inspect, type ReadOptions } from "@nanvolve/io";
import { TEXT_OPTIONS } from "@nanvolve/io/internal";
import { boxesOf, countFlagged, openArray, withFlagCounts } from "@nanvolve/io/internal-node";
import { describeLabels, Tally } from "../summary/array.js";
import { type Flags, optionsOf, READ_FLAGS } from "./flags.js";
import { complain, messageOf, warningsAbout } from "./messages.js";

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

type MeasurementInfo = NonNullable<FileInfo["measurements"]>[number];

type Survey =
  { labels: ReturnType<typeof openArray>["labels"]; isFloat32: boolean; tally: Tally } | { problem: string };

/** The array that the flags choose. If none was asked for and none is evident, the listing is still of use. */
function surveyOf(path: string, options: ReadOptions): Survey {
  let stored: ReturnType<typeof openArray>;
  try {
    stored = openArray(path, options);
  } catch (error) {
    const isChoice = ["variable", "column", "hdu", "row", "by", "errors", "bits"].includes(
      (error as { option?: string }).option ?? "",
    );
    if (!isChoice || Object.keys(options).length > 0) throw error;
    return { problem: messageOf(error, path) };
  }
  try {
    const { isFloat32, chunks } = stored;
    const labels = withFlagCounts(stored.labels, stored, countFlagged(stored));
    const tally = new Tally();
    for (const box of boxesOf(labels.shape, chunks)) tally.add(stored.read(box));
    return { labels, isFloat32, tally };
  } finally {
    stored.close();
  }
}

function asJson(survey: Survey): object {
  if ("problem" in survey) return survey;
  const { name, unit, shape, coords, axisInfo, beam, sky, crs, source, history = [] } = survey.labels;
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
    errors: source.errors,
    flags: source.flags?.map(({ name, bits, count }) => ({ name, bits, count })),
    gaps,
    min: least,
    max: most,
    history,
  };
}

function asText(path: string, { format, hdus, variables, measurements = [] }: FileInfo, survey: Survey): string {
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
  const own =
    "problem" in survey
      ? []
      : attendantsOf({ errors: [survey.labels.source.errors ?? []].flat(), flags: survey.labels.source.flags ?? [] });
  const all = measurements.map((one) => `  ${[one.name, ...attendantsOf(one)].join("; ")}`);
  const measured = all.length > 1 || (all.length > 0 && "problem" in survey) ? ["measurements", ...all] : [];
  return [`${path}: ${format}`, array, ...own.map((line) => `  ${line}`), heading, ...parts, ...measured].join("\n");
}

const KINDS = { sigma: "standard deviations", variance: "variances", ivar: "inverse variances" };

function attendantsOf({
  errors,
  flags,
}: Pick<MeasurementInfo, "errors"> & { flags: (MeasurementInfo["flags"][0] & { count?: number })[] }): string[] {
  return [
    ...errors.map(({ name, kind }) => `errors: ${name}, ${KINDS[kind]}`),
    ...flags.map(({ name, bits, good, count }) => {
      const rule = bits ? `bad with bits ${bits}` : good ? "bad unless good" : "bad unless 0";
      return `flags: ${name}, ${rule}${count === undefined ? "" : `, ${count} marked`}`;
    }),
  ];
}
