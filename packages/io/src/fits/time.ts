// Times that a table holds as pairs of doubles, whose sum is the time (FITS WCS Paper IV). astropy writes its Time so.

import type { NdArray } from "@nanvolve/core";
import { TIME_SCALE } from "@nanvolve/core/internal";
import type { Header } from "../contents/types.js";
import type { Column } from "../tables/columns.js";
import type { Field } from "./fields.js";
import { numberOf, textOf } from "./header/cards.js";

const JD_OF_MJD_ZERO = 2_400_000.5;

/** The keywords that give the origin of a table's times. */
export const TIME_ORIGIN = /^(M?JDREF[IF]?|DATEREF)$/;

export function holdsTimePairs(header: Header, { code, repeat, pointer, number, name }: Field): boolean {
  return code === "D" && repeat === 2 && !pointer && TIME_SCALE.test(textOf(header, `TCTYP${number}`) || name);
}

/** The sums: as Modified Julian Dates if they are days from a known origin, and otherwise in the column's own unit. */
export function timeColumn(header: Header, field: Field, pairs: Column): Column {
  const unit = textOf(header, `TCUNI${field.number}`) || pairs.unit;
  const origin = unit === "d" ? originOf(header) : undefined;
  const load = (): NdArray => {
    const { data } = pairs.load();
    // The large parts cancel first, so that the small one keeps its digits.
    const sums = new Float64Array(data.length / 2).map((_, row) => data[2 * row] + (origin ?? 0) + data[2 * row + 1]);
    return { data: sums, shape: [sums.length] };
  };
  return { ...pairs, unit: origin === undefined ? unit : "MJD", load };
}

/** The Modified Julian Date at which the times are 0. */
function originOf(header: Header): number | undefined {
  const given = (keyword: string) => {
    const whole = numberOf(header, `${keyword}I`);
    return whole === undefined ? numberOf(header, keyword) : whole + (numberOf(header, `${keyword}F`) ?? 0);
  };
  const julian = given("JDREF");
  return given("MJDREF") ?? (julian === undefined ? undefined : julian - JD_OF_MJD_ZERO);
}
