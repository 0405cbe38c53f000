// Conventions that say how a variable is stored somewhere else than on it.
import { unsupported } from "../validation/errors.js";
import { type Contents, groupsAround, isNumeric, numbersOf, textOf } from "./dataset.js";
import { GAP_SPELLINGS } from "./spellings.js";

/** Moves what the file says elsewhere onto its variables, in the CF conventions' words. */
export function inCfConventions<Own extends Contents>(contents: Own): Own {
  const names = contents.variables.map(({ name }) => name);
  if (["x_range", "dimension", "z"].every((name) => names.includes(name)))
    throw unsupported("the old grid format of GMT", "convert it with gmt grdconvert");
  const groups = new Map(contents.groups);
  const top = groups.get("") ?? { attributes: {} };
  const isRadar = textOf(top, "Conventions").startsWith("ODIM_H5");
  const marks = Object.keys(top.attributes).flatMap((key) => (GAP_SPELLINGS.test(key) ? numbersOf(top, key) : []));
  // WDSS-II has a second mark beside MissingData.
  if (marks.length > 0) marks.push(...numbersOf(top, "RangeFolded"));
  for (const variable of contents.variables.filter(isNumeric)) {
    const { attributes, name, dimensions } = variable;
    const isMarked = Object.keys(attributes).some((key) => GAP_SPELLINGS.test(key) && !Number.isNaN(attributes[key]));
    if (marks.length > 0 && !isMarked && String(dimensions) !== name) attributes.missing_value = marks;
    // ODIM's radar scans have a group "what" beside each array, or beside its group.
    const whats = isRadar
      ? groupsAround(name)
          .slice(0, 2)
          .flatMap((path) => groups.get(`${path}/what`) ?? [])
      : [];
    const said = (key: string) => whats.flatMap((what) => numbersOf(what, key)).slice(0, 1);
    const [[gain], [offset], gaps] = [said("gain"), said("offset"), [...said("nodata"), ...said("undetect")]];
    const quantity = whats.map((what) => textOf(what, "quantity")).find(Boolean);
    Object.assign(
      attributes,
      gain !== undefined && { scale_factor: gain, add_offset: offset ?? 0 },
      gaps.length > 0 && { missing_value: gaps },
      quantity && { long_name: quantity },
    );
  }
  // A copy of the file must not have the gain applied twice.
  for (const [path, { attributes }] of isRadar ? contents.groups : [])
    if (path.endsWith("/what")) for (const key of ["gain", "offset", "nodata", "undetect"]) delete attributes[key];
  return contents;
}
