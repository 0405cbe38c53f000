// The way between a call's arrays and slots.

import type { View } from "../../../arrays/input.js";
import { sizeOf, stridesOf } from "../../../arrays/shape.js";
import type { Plan } from "../../plan/plan.js";
import type { Geometry, Placement } from "../../problem/geometry.js";
import type { ConvolveResult, Request } from "../../problem/request.js";
import { inputIn, type Slot } from "../../tile/slot.js";
import { packInput } from "./pack.js";
import { Results } from "./results.js";

export class Transfer {
  readonly results: Results;

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly geometry: Geometry,
  ) {
    const { shape, order, out } = request;
    const strides = stridesOf(shape);
    const layout = { size: sizeOf(shape), strides: order.map((axis) => strides[axis]) };
    this.results = new Results(plan, geometry, layout, out ? [out] : []);
  }

  /** Hands the arrays over. */
  result(): ConvolveResult {
    const { shape } = this.request;
    const { arrays } = this.results;
    // A job that V8 takes for long-lived would keep them from being freed until a full collection.
    this.results.arrays = [];
    const result: ConvolveResult = { data: arrays[0], shape };
    this.plan.outputs.forEach((name, index) => {
      if (name !== "values") result[name] = { data: arrays[index], shape: [...shape] };
    });
    return result;
  }

  /** Packs the tile's rows of each input into the slot. */
  load(place: Placement, slot: Slot): void {
    const { plan, geometry } = this;
    for (let index = 0; index < plan.inputs.length; index++) {
      const name = plan.inputs[index];
      const view = this.request.inputs[name] as View;
      packInput(view, name, plan, geometry, place, inputIn(slot, plan, geometry, place, index));
    }
  }
}
