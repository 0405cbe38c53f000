// Gives an array the coordinates that the user has edited into its header.
import { counting, type Labels, provenanceOf } from "@nanvolve/core/internal";
import type { Header, SourceInfo } from "../../contents/types.js";
import { originalOf } from "../header/cards.js";
import { WORLD } from "../header/keywords.js";
import { type WorldAxis, worldAxis } from "./axes.js";
import { numbersOf, withCuts } from "./placing.js";

/** An axis whose coordinates or unit were changed by hand keeps them. */
export function withEditedAxes(labels: Labels, header: Header, source: SourceInfo): Labels & { source?: SourceInfo } {
  const known = source.world ?? originalOf(source.cards);
  const isEdited = (keyword: string) => header[keyword] !== known[keyword] && WORLD.test(keyword);
  if (source.table || !labels.coords || ![header, known].some((own) => Object.keys(own).some(isEdited))) return labels;
  const { cuts } = provenanceOf(labels);
  const numbers = numbersOf(cuts, source.shape);
  if (!numbers || cuts.filter(({ axis }) => axis !== null).length !== labels.coords.length) return labels;
  const [coords, axisInfo] = [[...labels.coords], [...labels.axisInfo]];
  cuts.forEach(({ axis, first, step }, own) => {
    if (axis === null || Number.isNaN(first)) return;
    const [before, now] = [known, header].map((one) =>
      worldAxis(withCuts(one, cuts, numbers), numbers[own], source.shape.length),
    );
    if (!now || !describes(before, labels, axis, step === 1 ? 1e-6 : 1e-2)) return;
    if (before && describes(now, labels, axis, step === 1 ? 1e-6 : 1e-2) && now.name === before.name) return;
    const { at, name, ...info } = now;
    coords[axis] = counting(coords[axis].length).map(at);
    axisInfo[axis] = { ...info, name: (name !== before?.name && name) || axisInfo[axis].name };
  });
  return { ...labels, coords, axisInfo, source: { ...source, world: { ...header } } };
}

/** Without a world axis, the samples are counted. `slack` is a share of a step. */
function describes(world: WorldAxis | undefined, { coords, axisInfo }: Labels, axis: number, slack: number): boolean {
  const { kind, unit } = axisInfo[axis];
  if (world ? unit !== world.unit || kind !== world.kind : kind !== "index") return false;
  const at = world?.at ?? ((index: number) => index);
  const tolerance = slack * Math.abs(at(1) - at(0));
  return coords[axis].every((x, index) => Math.abs(x - at(index)) <= tolerance + 1e-14 * Math.abs(x));
}
