// `convolve` gives plain results. Those that it made of labelled data are remembered, so that `write` can warn of the loss.
import type { NdArray } from "../arrays/types.js";
import type { LabelledArray } from "./types.js";

const sources = new WeakMap<object, { hadCoordinates: boolean }>();

/** Notes that `result` has none of the labels of `input`, and returns it. */
export function leavingLabelsOf<Result extends NdArray>(input: unknown, result: Result): Result {
  const { axisInfo, sky, crs, data } = (input ?? {}) as Partial<LabelledArray>;
  const measures = Array.isArray(axisInfo) && axisInfo.some((info) => ["number", "date"].includes(info?.kind));
  const hadCoordinates = Boolean(measures || sky || crs || (data && leftCoordinatesBehind(data)));
  sources.set(result.data, { hadCoordinates });
  return result;
}

/** Notes that these samples have been given true labels. */
export const forgetConvolving = (data: object) => sources.delete(data);

/** Whether these samples are the result of a call that counts samples, and so knows nothing of beams. */
export const wasConvolved = (data: object) => sources.has(data);

export const leftCoordinatesBehind = (data: object) => sources.get(data)?.hadCoordinates ?? false;
