// A model's values are fluxes in each pixel, and on a wide field the pixels differ in size.
import { flatten, type View } from "../../arrays/input.js";
import { cellsIn } from "../../grids/cells.js";
import { areaOf } from "../../grids/survey.js";
import { flat, type Stage, viewOf } from "../stages/stage.js";
import type { Surface } from "../widths/surface.js";

/** The stage is given each flux as it would be in a pixel of the typical size, for the same brightness. */
export function perSolidAngle(stage: Stage, { grid, axes: [y, x], matrix }: Surface): Stage {
  if (!grid) return stage;
  return {
    ...stage,
    run(block, first, options) {
      const { shape } = block.values;
      const { areas } = cellsIn(grid, { first: [first[y], first[x]], shape: [shape[y], shape[x]] });
      const stride = shape.map((_, axis) => (axis === y ? shape[x] : Number(axis === x)));
      const own = flatten({ data: areas, shape, stride, offset: 0 }, Float64Array);
      const scaled = (view: View, power: number) =>
        viewOf({ data: flat(view).map((value, i) => value * (areaOf(matrix) / own[i]) ** power), shape });
      return stage.run(
        { ...block, values: scaled(block.values, 1), variance: block.variance && scaled(block.variance, 2) },
        first,
        options,
      );
    },
  };
}
