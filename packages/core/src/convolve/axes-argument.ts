import { formatShape } from "../arrays/shape.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";

/** The data's axis for each of the kernel's. */
export function axesOf(axes: unknown, kernelRank: number, rank: number): number[] {
  const trailing = Array.from({ length: kernelRank }, (_, axis) => rank - kernelRank + axis);
  if (kernelRank > rank || (axes === undefined && kernelRank < rank)) {
    const part = ["line", "plane"][kernelRank - 1] ?? "block";
    const whole = say`use a ${rank}-D kernel (${option("ndim", rank)})`;
    const each = say`pass ${option("axes", trailing)} to smooth each ${part}`;
    // The library's kernels are 1-D by default, so a forgotten ndim is the likelier slip.
    const remedies = kernelRank > rank ? [whole] : kernelRank === 1 ? [whole, each] : [each];
    throw new ArgumentError(
      "kernel",
      kernelRank,
      `has ${kernelRank} ${kernelRank === 1 ? "axis" : "axes"} but data has ${rank}`,
      ...remedies,
    );
  }
  if (axes === undefined) return trailing;
  const listed: number[] = Array.isArray(axes) ? Array.from(axes, (axis) => (axis < 0 ? axis + rank : axis)) : [];
  const isAxis = (axis: number, index: number) =>
    Number.isInteger(axis) && axis >= 0 && axis < rank && listed.indexOf(axis) === index;
  if (listed.length === kernelRank && listed.every(isAxis)) return listed;
  const rule = `is ${describe(axes)}, but must list a different axis of the data, from 0 to ${rank - 1}, for each of the kernel's ${kernelRank}; for example ${formatShape(trailing)}`;
  throw new ArgumentError("axes", axes, rule);
}
