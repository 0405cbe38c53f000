// The libraries' errors and warnings name options and functions. Here they come to name the panel's controls.
import { type Phrase, type Report, reportOf, spell, spellPhrase, type Token } from "@nanvolve/core/internal";

/** The control that stands for each option, and what to do with it where that is more than to change it. */
const CONTROLS: Record<string, [label: string, advice?: string]> = {
  fwhm: ["FWHM"],
  sigma: ["Sigma"],
  box: ["Width"],
  width: ["Width"],
  radius: ["Radius"],
  gamma: ["Gamma"],
  alpha: ["Alpha"],
  slope: ["Slope"],
  size: ["Size"],
  sampling: ["Sampling"],
  beam: ["Beam"],
  resolvingPower: ["R"],
  "from.resolvingPower": ["Its own R"],
  statistic: ["Statistic"],
  align: ["Trailing window"],
  clip: ["Clip at"],
  gaps: ["Gaps"],
  maxGap: ["Longest gap"],
  boundary: ["Boundary"],
  minCoverage: ["Minimum coverage"],
  axes: ["Along"],
  variance: ["Errors"],
  weights: ["Weight by the errors"],
  column: ["Values", "choose the column in Values"],
  x: ["Along x", "set Along x to Row number"],
  row: ["Order"],
  names: ["Column names", "type a name for each column in Column names"],
  missing: ["Gap values", "type what marks a gap in Gap values"],
  skipRows: ["Skip lines", "set Skip lines"],
  layout: ["Read as"],
  dateOrder: ["Date order", "choose the Date order"],
  delimiter: ["Delimiter", "choose the Delimiter"],
  decimal: ["Decimal mark", "choose the Decimal mark"],
  encoding: ["Encoding", "choose the Encoding"],
  hdu: ["HDU"],
  variable: ["Variable"],
  limits: ["the colour range"],
  stretch: ["Stretch"],
  kernel: ["the kernel"],
  data: ["the data"],
};

function controlFor(name: string): (typeof CONTROLS)[string] | undefined {
  const known = [name, name.replace(/[.[].*/, "")].find((each) => Object.hasOwn(CONTROLS, each));
  return known ? CONTROLS[known] : undefined;
}

/** The options that a token names. */
export function optionsOf(token: Token): string[] {
  if (token.type === "literal") return [];
  return token.type === "option" ? [token.name] : Object.keys(token.settings ?? {});
}

function inControls(token: Token): string | undefined {
  if (token.type === "option") return controlFor(token.name)?.[0];
  return token.type === "settings" ? settingsInWords(token.settings) : undefined;
}

/** `Gaps “fill”`, where an option that has no control goes by its own name. */
export function settingsInWords(settings: object): string {
  const valueIn = (value: unknown): string =>
    typeof value === "object" && value ? Object.values(value).map(valueIn).join(", ") : String(value ?? "none");
  return Object.entries(settings)
    .map(([name, value]) => `${controlFor(name)?.[0] ?? name} “${valueIn(value)}”`)
    .join(" and ");
}

/** A remedy that names options is for programmers, so the panel has a sentence of its own for their controls. */
function adviceFor(remedy: Phrase): string[] {
  const tokens = remedy.filter((part): part is Token => typeof part !== "string" && part.type !== "literal");
  if (tokens.length === 0) return [spellPhrase(remedy)];
  const target = tokens.find((token) => token.type === "call" && token.name === "smoothTo");
  if (target?.type === "call" && target.settings?.beam === "common")
    return ['smooth with "To a beam" first, and tick "The smallest common beam"'];
  if (target) return ['for a true beam, choose the kernel "Gaussian" or "To a beam"'];
  if (tokens.some((token) => token.type === "call")) return [];
  const controls = tokens.flatMap(optionsOf).map(controlFor);
  return controls.flatMap((control) => (control ? (control[1] ?? `change ${control[0]}`) : []));
}

/** A sentence for the panel. `hasButtons` tells that the settings which it offers stand beside it. */
export function inPanelWords({ code, fact, remedies }: Report, hasButtons = false): string {
  const advice = [...new Set(remedies.flatMap(adviceFor))];
  if (advice.length === 0 && remedies.length > 0)
    advice.push(hasButtons ? "choose below" : "a notebook has more options for this");
  const text = spell(reportOf(code, fact, advice), inControls);
  return `${text.replace(/^./, (letter) => letter.toUpperCase()).replace(/\.$/, "")}.`;
}

/** An error of the libraries, in the panel's words. Any other is given back. */
export function forPanel(error: unknown): Error {
  const { report } = error as { report?: Report };
  return report ? new Error(inPanelWords(report)) : (error as Error);
}
