// How longitudes and latitudes on the sky are spelt, here and in Vega's expressions.

/** "hours" and "degrees" are sexagesimal. A longitude runs from 0 to 360; a latitude has a sign. */
export interface Notation {
  unit: "hours" | "degrees" | "decimal";
  isLongitude: boolean;
}

const MARKS = { hours: ["h", "m", "s"], degrees: ["°", "′", "″"] };
const secondsIn = (unit: Notation["unit"]) => (unit === "hours" ? 240 : 3600);
const decimalsFor = (step: number) => Math.min(10, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));

/** Round steps between ticks, in degrees, ascending. */
export function stepsOf({ unit }: Notation): number[] {
  const decades = (from: number, to: number) =>
    Array.from({ length: to - from }, (_, i) => [1, 2, 5].map((digit) => digit * 10 ** (from + i))).flat();
  if (unit === "decimal") return [...decades(-9, 1), 10, 15, 30, 60, 90];
  const sixty = [1, 2, 5, 10, 15, 20, 30];
  const whole = unit === "hours" ? [1, 2, 3, 4, 6] : [1, 2, 5, 10, 15, 30, 45];
  const seconds = [...decades(-6, 0), ...sixty, ...sixty.map((n) => 60 * n), ...whole.map((n) => 3600 * n)];
  return seconds.map((step) => step / secondsIn(unit));
}

/** An angle in degrees, with the fields and digits that tell apart two that are `step` apart. */
export function formatAngle(angle: number, step: number, { unit, isLongitude }: Notation): string {
  const perDegree = unit === "decimal" ? 1 : secondsIn(unit);
  const decimals = decimalsFor(step * perDegree);
  const scale = 10 ** decimals;
  const turn = 360 * perDegree * scale;
  const rounded = Math.round(angle * perDegree * scale);
  const count = isLongitude ? ((rounded % turn) + turn) % turn : Math.abs(rounded);
  const sign = isLongitude || count === 0 ? "" : angle < 0 ? "−" : "+";
  if (unit === "decimal") return `${sign}${(count / scale).toFixed(decimals)}°`;
  const fields = [
    String(Math.floor(count / scale / 3600)),
    String(Math.floor(count / scale / 60) % 60).padStart(2, "0"),
    ((count % (60 * scale)) / scale).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0"),
  ];
  const seconds = step * perDegree;
  const shown = seconds > 3599.9 ? 1 : seconds > 59.9 ? 2 : 3;
  return (
    sign +
    fields
      .slice(0, shown)
      .map((field, i) => field + MARKS[unit][i])
      .join("")
  );
}

/** A Vega expression for `formatAngle`, where the `step` is a signal. */
export function tickText(angle: string, step: string, { unit, isLongitude }: Notation): string {
  const perDegree = unit === "decimal" ? 1 : secondsIn(unit);
  const decimals = `max(0, ceil(-log(${step} * ${perDegree}) / LN10 - 1e-9))`;
  const size = `(round(1e7 * ${perDegree} * ${isLongitude ? `((${angle} + 720 + 1e-12) % 360)` : `abs(${angle})`}) / 1e7)`;
  const sign = isLongitude ? "''" : `(${size} == 0 ? '' : ${angle} < 0 ? '−' : '+')`;
  if (unit === "decimal") return `${sign} + format(${size}, '.' + ${decimals} + 'f') + '°'`;
  const [whole, minute, second] = MARKS[unit];
  const minutes = `format(floor(${size} / 60) % 60, '02d') + '${minute}'`;
  const seconds = `(${size} % 60 < 10 ? '0' : '') + format(${size} % 60, '.' + ${decimals} + 'f') + '${second}'`;
  const finerThan = (limit: number, text: string) => `(${step} * ${perDegree} < ${limit} ? ${text} : '')`;
  return `${sign} + floor(${size} / 3600) + '${whole}' + ${finerThan(3599.9, minutes)} + ${finerThan(59.9, seconds)}`;
}

/** A Vega expression for `formatAngle`, with all three fields. */
export function angleText(angle: string, step: number, { unit, isLongitude }: Notation): string {
  const perDegree = unit === "decimal" ? 1 : secondsIn(unit);
  const decimals = decimalsFor(step * perDegree);
  const scale = 10 ** decimals;
  const turn = 360 * perDegree * scale;
  const rounded = `round(${angle} * ${perDegree * scale})`;
  const count = isLongitude ? `((${rounded} + ${turn}) % ${turn})` : `abs(${rounded})`;
  const sign = isLongitude ? "''" : `(${count} == 0 ? '' : ${angle} < 0 ? '−' : '+')`;
  if (unit === "decimal") return `${sign} + format(${count} / ${scale}, '.${decimals}f') + '°'`;
  const fields = [
    `floor(${count} / ${3600 * scale})`,
    `format(floor(${count} / ${60 * scale}) % 60, '02d')`,
    `format(${count} % ${60 * scale} / ${scale}, '0${decimals ? decimals + 3 : 2}.${decimals}f')`,
  ];
  return [sign, ...fields.map((field, i) => `${field} + '${MARKS[unit][i]}'`)].join(" + ");
}
