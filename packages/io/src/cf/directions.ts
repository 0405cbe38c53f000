import { turnIn } from "@nanvolve/core/internal";
import type { Annotated } from "../contents/variables.js";
import { textOf } from "./dataset.js";

/** A full turn, if the standard name is that of a direction, such as "wind_from_direction". */
export function periodOf(variable: Annotated): number | undefined {
  return textOf(variable, "standard_name").endsWith("_direction") ? turnIn(textOf(variable, "units")) : undefined;
}
