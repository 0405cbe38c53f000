// Units as a talk would show them.
import { parseUnit } from "@nanvolve/core/internal";

const SYMBOLS: [RegExp, string][] = [
  [/^(deg(rees?)?[_ ]?)?celsius$|^deg(rees?)?[_ ]?C$/i, "°C"],
  [/^(deg(rees?)?[_ ]?)?fahrenheit$|^deg(rees?)?[_ ]?F$/i, "°F"],
  [/^(deg(rees?)?[_ ]?)?kelvins?$|^deg(rees?)?[_ ]?K$/i, "K"],
  [/^degrees?[_ ]?(north|N)$/i, "°N"],
  [/^degrees?[_ ]?(east|E)$/i, "°E"],
  [/^(angstroms?|ang|AA)$/i, "Å"],
  [/^(um|microns?)$/, "µm"],
  [/^JY$/, "Jy"],
  [/^BEAM$/, "beam"],
  [/^e-$/, "e⁻"],
];

const raised = (power: number) => [...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"["0123456789-".indexOf(sign)]).join("");

/** "m s-1" as "m s⁻¹", and "1E-17 erg/cm^2/s/Ang" as "10⁻¹⁷ erg cm⁻² s⁻¹ Å⁻¹". "km/s" and free text stay as they are. */
export function typesetUnit(unit: string): string {
  const { factor, terms } = parseUnit(unit);
  if (terms.length === 0 || !(factor > 0)) return unit;
  const symbols = terms.map(({ symbol }) => SYMBOLS.find(([pattern]) => pattern.test(symbol))?.[1] ?? symbol);
  const exponent = Math.floor(Math.log10(factor) + 1e-9);
  const digits = Number((factor / 10 ** exponent).toPrecision(9));
  const scale =
    Math.abs(exponent) < 3
      ? String(Number(factor.toPrecision(9)))
      : `${digits === 1 ? "" : `${digits} × `}10${raised(exponent)}`;
  const isRatio = terms.length === 2 && terms[0].power === 1 && terms[1].power === -1 && terms[1].isDivisor;
  const powers = terms.map(({ power }, i) => {
    if (power === 1) return symbols[i];
    return Number.isInteger(power) ? symbols[i] + raised(power) : `${symbols[i]}^${String(power).replace("-", "−")}`;
  });
  return [...(factor === 1 ? [] : [scale]), ...(isRatio ? [symbols.join("/")] : powers)].join(" ");
}
