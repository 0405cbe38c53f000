// The widths that the controls take, judged as they were typed. The library's tables judge all other options.
import type { ApplicableRecipe } from "./applicable.js";
import { PARAMETERS, type Parameter } from "./recipe.js";

type Rule = [holds: (value: number) => boolean, words: string];

const POSITIVE: Rule = [(value) => value > 0, "above 0"];
const ANY: Rule = [() => true, "a number"];
const RULES: Partial<Record<Parameter, Rule>> = {
  "gaussian.angle": ANY,
  "trapezoid.width": [(value) => value >= 0, "0 or more"],
  "ring.radius": [(value) => value >= 0, "0 or more"],
};

function check(control: string, value: number | null | undefined, [holds, words] = POSITIVE): void {
  if (Number.isNaN(value)) throw new Error(`${control} is not plainly a number; type one such as 1.5 or 1500 there.`);
  if (typeof value === "number" && !holds(value))
    throw new Error(`${control} must be ${words}; type another number there.`);
}

function controlOf(name: Parameter): string {
  return name === "gaussian.ratio" ? "Axis ratio" : name.replace(/^.*\.(.)/, (_, first: string) => first.toUpperCase());
}

export function checkRecipe(recipe: ApplicableRecipe): void {
  const { kernel } = recipe;
  const own = (Object.keys(PARAMETERS) as Parameter[]).filter((name) => name.startsWith(`${kernel}.`));
  for (const name of own) check(controlOf(name), recipe[name], RULES[name]);
  check("Size", recipe.size, [(size) => Number.isInteger(size) && size > 0, "a whole number above 0, or empty"]);
  check("Longest gap", recipe.maxGap?.value);
  if (kernel === "gaussian") check(recipe.measure === "fwhm" ? "FWHM" : "Sigma", recipe.width.value);
  if (kernel === "box") check("Width", recipe.width.value);
  if (kernel === "beam" && !recipe.isCommonBeam) {
    check("Beam", recipe.beam.value);
    check("Minor axis", recipe.beamMinor, [
      (minor) => minor > 0 && minor <= recipe.beam.value,
      "above 0 and at most Beam",
    ]);
    check("Angle", recipe.beamAngle, ANY);
  }
  if (kernel === "resolvingPower")
    check("Its own R", recipe.ownResolvingPower, [(own) => !(own < recipe.resolvingPower), "at least R, or empty"]);
  if (kernel !== "varying") return;
  if (recipe.widthLaw === "resolvingPower") check("R", recipe.resolvingPower);
  else {
    check("At the start", recipe.firstWidth);
    check("At the end", recipe.lastWidth);
  }
}
