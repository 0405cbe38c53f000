import React from "react";
import { COLORMAPS, STRETCHES, sliceOf } from "../model/display.js";
import type { Summary } from "../model/source.js";
import { useEnvironment } from "./context.js";
import { Choice, Slider } from "./controls.js";
import { formatNumber } from "./format.js";
import { among, stretchLabels } from "./labels.js";

export function SliceControl({ summary: { layout, shape, x } }: { summary: Summary }) {
  const { model, trans } = useEnvironment();
  if (layout !== "cube") return null;
  const position = model.preview.outcome?.slicePosition;
  return (
    <Slider
      label={trans.__("Slice")}
      help={position === undefined ? undefined : `${x.name} = ${formatNumber(position, 7)} ${x.unit}`}
      range={{ min: 0, max: shape[0] - 1, step: 1 }}
      value={sliceOf(model.display, shape)}
      onChange={(slice) => model.edit({}, { slice: Math.max(0, Math.round(slice)) })}
    />
  );
}

export function ColorControls({ summary: { layout } }: { summary: Summary }) {
  const { model, trans } = useEnvironment();
  if (layout === "series") return null;
  return (
    <>
      <Choice
        label={trans.__("Stretch")}
        {...among(STRETCHES, stretchLabels(trans), model.display.stretch)}
        onChange={(stretch) => model.edit({}, { stretch })}
      />
      {layout !== "picture" && (
        <Choice
          label={trans.__("Colour map")}
          options={COLORMAPS.map((name) => ({ value: name, label: name }))}
          value={model.display.colormap}
          onChange={(colormap) => model.edit({}, { colormap })}
        />
      )}
    </>
  );
}
