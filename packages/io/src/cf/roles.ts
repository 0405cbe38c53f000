// Which variables hold measurements, and which their errors and flags, by the CF conventions.
import { sameShape } from "@nanvolve/core/internal";
import { isAuxiliary, kindAlone, kindBeside, kindSuggested, namesCompanion } from "../contents/names.js";
import type { Attendants, ErrorKind, FlagRule, Roles } from "../contents/parts.js";
import type { Variable } from "../contents/variables.js";
import { baseName, type Contents, groupsAround, kindsOf, namesIn, numbersOf, referredTo, textOf } from "./dataset.js";

const STANDARD_ERROR = /(^|\s)standard_error$/;
const DESCRIBING =
  /(^cell_(area|thickness)|_binary_mask|_flag|number_of_observations|standard_error|^(grid_)?l(at|ong)itude)$/;

/** The states of `flag_meanings` such as "good_data" and "probably_good", if it has any. */
function goodStatesOf(variable: Variable): FlagRule {
  const meanings = [variable.attributes.flag_meanings ?? []]
    .flat()
    .join(" ")
    .trim()
    .split(/[\s,]+/);
  const [values, masks] = ["flag_values", "flag_masks"].map((key) => numbersOf(variable, key));
  const good = meanings.flatMap((meaning, state) => {
    const isGood = /(^|_)good(_|$)/i.test(meaning) && !/(^|_)(no|not|non|bad)(_|$)/i.test(meaning);
    const value = values[state] ?? masks[state];
    return isGood && value !== undefined ? { value, ...(state in masks && { mask: masks[state] }) } : [];
  });
  return good.length > 0 ? { good } : {};
}

/** Parts go by their place among the variables. */
export function variableRoles(contents: Contents): Roles {
  const { variables } = contents;
  const nameOf = (part: number) => baseName(variables[part].name);
  const ancillaryTo = (variable: Variable) =>
    namesIn(variable, "ancillary_variables").map((name) => referredTo(contents, variable, name));
  const isErrors = (variable: Variable) => STANDARD_ERROR.test(textOf(variable, "standard_name"));

  function attendantsOf(owner: number): Attendants {
    const own = variables[owner];
    const [stem, ancillary] = [nameOf(owner), ancillaryTo(own)];
    const found: Attendants = { errors: [], flags: [] };
    const named: Attendants["errors"] = [];
    variables.forEach((variable, part) => {
      const isListed = ancillary.includes(variable);
      const isPeer = sameShape(variable.shape, own.shape) && String(variable.dimensions) === String(own.dimensions);
      const isNear = isPeer && groupsAround(variable.name)[0] === groupsAround(own.name)[0];
      if (part === owner || !(isListed || isNear) || variable.type === "text" || variable.type === "other") return;
      if (!isPeer && !variable.dimensions.every((name) => name && own.dimensions.includes(name))) return;
      const rule = isListed ? goodStatesOf(variable) : {};
      if (rule.good) found.flags.push({ part, ...rule });
      if (!isPeer || "flag_meanings" in variable.attributes) return;
      const kind = kindBeside(nameOf(part), stem) ?? (isListed ? kindAlone(nameOf(part)) : undefined);
      if (isListed && isErrors(variable)) found.errors.push({ part, kind: "sigma" });
      else if (kind) named.push({ part, kind });
      for (const companion of ["coverage", "clipped"] as const)
        if (isListed && namesCompanion(nameOf(part), stem, companion, true)) found[companion] = part;
    });
    return found.errors.length > 0 ? found : { ...found, errors: named };
  }

  function measurements(): number[] {
    const kinds = kindsOf(contents);
    const ancillary = new Set(
      variables.flatMap((variable) => ancillaryTo(variable).filter((other) => other !== variable)),
    );
    const data = [...variables.keys()].filter((part) => kinds[part] === "data" && variables[part].shape.length > 0);
    return data.filter((part) => {
      const variable = variables[part];
      const { attributes, type, shape } = variable;
      const isInteger = () => type[0] !== "f" && !("scale_factor" in attributes);
      return !(
        ancillary.has(variable) ||
        shape.includes(0) ||
        ["flag_values", "flag_masks", "flag_meanings"].some((key) => key in attributes) ||
        attributes.dtype === "bool" ||
        /\ssince\s|^degrees?_?[NE]/i.test(textOf(variable, "units")) ||
        DESCRIBING.test(textOf(variable, "standard_name")) ||
        /^nav_l(at|on)$|_(bnds|bounds)$/i.test(nameOf(part)) ||
        isAuxiliary(nameOf(part), isInteger) ||
        data.some((owner) => kindBeside(nameOf(part), nameOf(owner)))
      );
    });
  }

  const errorKindOf = (part: number): ErrorKind | undefined =>
    isErrors(variables[part]) ? "sigma" : kindSuggested(nameOf(part));
  return { measurements, attendantsOf, errorKindOf, flagRuleOf: (part) => goodStatesOf(variables[part]) };
}
