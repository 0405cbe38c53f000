// One of Python's three calls, planned from the data's labels alone. It then serves a whole array or any block of one.
import { type ConvolveOptions, explain, type NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  axisNumberOf,
  type BlockSamples,
  COMPANION_NAMES,
  type CompanionName,
  describe,
  type Halo,
  type LabelChange,
  type Labels,
  labelsOf,
  option,
  planConvolve,
  planSmooth,
  planSmoothTo,
  type Smoothed,
  type Smoothing,
  say,
} from "@nanvolve/core/internal";
import { type DataArrayLabels, labelsOfDataArray } from "@nanvolve/io/internal";

export interface Job {
  name: "convolve" | "smooth" | "smoothTo";
  /** All but those that have an entry for each sample. */
  options: Record<string, unknown>;
  dataArray: (Omit<DataArrayLabels, "coords"> & { coords: Record<string, Coordinate> }) | null;
}

type Coordinate = Omit<NonNullable<DataArrayLabels["coords"]>[string], "values"> & { values: NdArray | null };

export type Part = "values" | CompanionName;

export interface Planned extends Pick<Smoothing, "run"> {
  labels: Labels;
  change: LabelChange;
  parts: Part[];
  halo(): Halo[];
}

/** `companions` names the options that will come with the samples. `room` is memory for the result of `convolve`. */
export function planJob(
  { name, options, dataArray }: Job,
  shape: number[],
  companions: string[],
  room?: NdArray,
): Planned {
  checkDecoded(dataArray?.attrs ?? {});
  const labels = dataArray
    ? labelsOf(labelsOfDataArray(withCoordinates(dataArray)), shape, "data")
    : labelsOf([], shape, "data");
  const present: Record<string, unknown> = { ...options, ...Object.fromEntries(companions.map((key) => [key, 1])) };
  const wanted = { variance: "variance" in present, coverage: present.coverage === true, clipped: "clip" in present };
  const parts: Part[] = ["values", ...COMPANION_NAMES.filter((part) => wanted[part])];
  if (name === "convolve")
    return { ...convolutionOf(labels, { ...options, variance: present.variance }, room), labels, parts };
  const { run, halo, change } = (name === "smooth" ? planSmooth : planSmoothTo)(labels, present as never, !dataArray);
  return { run, halo, change, labels, parts };
}

/** The samples, with a variance that is one number. */
export function samplesOf({ options }: Job, inputs: BlockSamples): BlockSamples {
  const { weights, variance, mask } = options as Omit<BlockSamples, "values">;
  return { weights, variance, mask, ...inputs };
}

export function partsOf({ data, shape, ...companions }: Smoothed): Partial<Record<Part, NdArray>> {
  return { values: { data, shape }, ...companions };
}

/** The attributes by which stored values are decoded, each with the value that changes nothing. */
const PACKING = { _FillValue: Number.NaN, missing_value: Number.NaN, scale_factor: 1, add_offset: 0 };

/** xarray takes these attributes away as it applies them, so one that is left means that sentinels would be smoothed in. */
function checkDecoded(attributes: Record<string, unknown>): void {
  for (const [name, neutral] of Object.entries(PACKING)) {
    const value = attributes[name] ?? neutral;
    if (Object.is(value, neutral)) continue;
    const rule = `still has the attribute "${name}", ${describe(value)}, so its values are as they were stored`;
    throw new ArgumentError(
      "data",
      value,
      rule,
      "apply xarray.decode_cf to its Dataset",
      "drop the attribute if they are not",
    );
  }
}

function withCoordinates(dataArray: NonNullable<Job["dataArray"]>): DataArrayLabels {
  const coords = Object.entries(dataArray.coords).map(([key, own]) => [
    key,
    { ...own, values: own.values?.data ?? [] },
  ]);
  return { ...dataArray, coords: Object.fromEntries(coords) };
}

function convolutionOf(labels: Labels, given: Job["options"], room?: NdArray): Omit<Planned, "labels" | "parts"> {
  const { kernel, axes: named, ...rest } = given as unknown as ConvolveOptions & { kernel: NdArray<Float64Array> };
  const listed = named === undefined ? undefined : [named].flat().map((axis) => axisNumberOf(labels, axis, "axes"));
  const options = { ...rest, axes: listed };
  const keepsShape = (options.mode ?? "same") === "same";
  const plan = planConvolve(labels, kernel, options);
  return {
    change: plan.change,
    run: (block, first, onProgress) => plan.run(block, first, { onProgress, out: keepsShape ? room : undefined }),
    halo() {
      if (!keepsShape)
        throw new ArgumentError(
          "mode",
          options.mode,
          `is ${describe(options.mode)}, but a Dask array keeps its chunks`,
          say`pass ${option("mode", "same")}`,
        );
      // The options are checked now, not when the first chunk is computed.
      explain({ data: new Float64Array(1), shape: labels.shape.map(() => 1) }, kernel, options);
      return plan.halo();
    },
  };
}
