// The libraries' errors and warnings name options and functions. Here they come to name the panel's controls.

/** The control that stands for each argument that a message may start with. */
const CONTROLS: Record<string, string> = {
  fwhm: "FWHM",
  sigma: "Sigma",
  box: "Width",
  width: "Width",
  radius: "Radius",
  gamma: "Gamma",
  alpha: "Alpha",
  slope: "Slope",
  size: "Size",
  sampling: "Sampling",
  beam: "Beam",
  resolvingPower: "R",
  clip: "Clip at",
  gaps: "Gaps",
  nanTreatment: "Gaps",
  boundary: "Boundary",
  fillValue: "Fill value",
  minCoverage: "Minimum coverage",
  axes: "Along",
  variance: "Errors",
  weights: "Weight by the errors",
  column: "Values",
  x: "Along x",
  names: "Column names",
  missing: "Gap values",
  skipRows: "Skip lines",
  delimiter: "Delimiter",
  decimal: "Decimal mark",
  encoding: "Encoding",
  hdu: "HDU",
  variable: "Variable",
  limits: "The colour range",
  kernel: "The kernel",
  data: "The data",
};

/** What to do, by what the library's own advice speaks of. */
const REMEDIES: [RegExp, string][] = [
  [/\bdateOrder\b/, "choose the Date order"],
  [/\bmissing\b/, "type what marks a gap in Gap values"],
  [/\bnames\b/, "type a name for each column in Column names"],
  [/\bdecimal\b/, "choose the Decimal mark"],
  [/\bdelimiter\b/, "choose the Delimiter"],
  [/\bencoding\b/, "choose the Encoding"],
  [/\bskipRows\b/, "set Skip lines"],
  [/\bx: null/, "set Along x to Row number"],
  [/\blayout\b/, "change Read as"],
  [/\bcolumn:|pass (one|column)\b/, "choose the column in Values"],
  [/"common"/, 'smooth with "To a beam" first, and tick "The smallest common beam"'],
  [/\bsmoothTo\b/, 'for a true beam, choose the kernel "Gaussian" or "To a beam"'],
  [/smaller width/, "make the kernel narrower"],
  [/\bmask the sample\b/, 'choose another column in Errors, or tick "Weight by the errors" to leave such rows out'],
];

/** A clause that tells a programmer what to write. */
const CODE = /\bpass(ing)?\b|\bsmoothTo\b|\bmask the sample\b|\b[a-z]\w*: ["{[\dntf]|\b[a-z]\w*\(/;

/** A sentence for the panel. `argument` is that of an ArgumentError. */
export function inPanelWords({ message, argument = "" }: { message: string; argument?: string }): string {
  const root = argument.replace(/[.[].*/, "");
  if (root === "normalizeKernel")
    return 'This kernel sums to zero, so it cannot be normalised; turn off "Normalise the kernel".';
  const control = Object.hasOwn(CONTROLS, root) && message.startsWith(argument) ? CONTROLS[root] : undefined;
  const [fact, ...clauses] = (control ? control + message.slice(argument.length) : message).split(/; |, (?=or pass\b)/);
  const advice = clauses.filter((clause) => CODE.test(clause)).join("; ");
  const kept = [fact, ...clauses.filter((clause) => !CODE.test(clause))];
  const remedies = REMEDIES.filter(([pattern]) => pattern.test(advice)).map(([, remedy]) => remedy);
  const otherwise = control ? `change ${control.replace(/^The /, "the ")}` : "a notebook has more options for this";
  if (advice) kept.push(remedies.join(", or ") || otherwise);
  return `${kept
    .join("; ")
    .replace(/^./, (letter) => letter.toUpperCase())
    .replace(/\.$/, "")}.`;
}
