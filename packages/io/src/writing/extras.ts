import type { LabelledArray } from "@nanvolve/core";
import { ArgumentError, describe, formatShape, sameShape, toArray } from "@nanvolve/core/internal";
import type { Encoder, Outline } from "../contents/format.js";
import type { FilledExtra } from "../contents/output.js";
import type { EncodeOptions } from "../contents/types.js";

/** The checked `extras` of a file whose main array is `main`. Each has its own unit, if it is labelled with one. */
export function extrasOf(
  given: EncodeOptions["extras"],
  main: Pick<Outline, "shape" | "name" | "axes">,
  encoder: Encoder,
): FilledExtra[] {
  if (given === undefined) return [];
  if (Object.prototype.toString.call(given) !== "[object Object]" || ("data" in given && "shape" in given))
    throw new ArgumentError("extras", given, `is ${describe(given)}, but must name each array`);
  const taken = [main.name, ...main.axes.flatMap(({ name, kind }) => (kind === "index" ? [] : name))];
  return Object.entries(given).map(([name, input]) => {
    const refuse = (rule: string, ...remedies: string[]) =>
      new ArgumentError(`extras.${name}`, input, rule, ...remedies);
    if (!encoder.takesExtras)
      throw refuse(`has no place in a ${encoder.title} file`, "write it to a file of its own", "use .fits or .nc");
    if (name.trim() === "" || taken.includes(name))
      throw refuse("needs a name that neither the data nor one of its axes has");
    const { data, shape } = toArray(input, `extras.${name}`);
    if (!sameShape(shape, main.shape))
      throw refuse(`has shape ${formatShape(shape)}, but must have the data's, ${formatShape(main.shape)}`);
    const { unit } = input as Partial<LabelledArray>;
    return { name, unit: typeof unit === "string" ? unit : "", type: data.BYTES_PER_ELEMENT === 4 ? "f4" : "f8", data };
  });
}
