// How a result's name and attributes differ from those of the DataArray that it came from.
import { companionLabels, derive } from "@nanvolve/core/internal";
import { dataArrayOfLabels } from "@nanvolve/io/internal";
import type { Part, Planned } from "./job.js";

export interface Description {
  name?: string | null;
  attributes: Record<string, unknown>;
  dropped: string[];
}

/** `given` holds the attributes of that DataArray. */
export function descriptionsOf(
  { labels, change, parts }: Planned,
  given: object = {},
): Partial<Record<Part, Description>> {
  const before = dataArrayOfLabels(labels);
  const derived = derive(labels, change);
  const describe = (part: Part): Description => {
    const { name, attrs } = dataArrayOfLabels(part === "values" ? derived : companionLabels(derived, part));
    const changed = Object.entries(attrs).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(before.attrs[key]),
    );
    return {
      ...(name !== before.name && { name }),
      attributes: Object.fromEntries(changed),
      dropped: Object.keys(given).filter((key) => !(key in attrs)),
    };
  };
  return Object.fromEntries(parts.map((part) => [part, describe(part)]));
}
