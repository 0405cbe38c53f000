import React from "react";
import { COLORMAPS, STRETCHES, slicesOf } from "../model/display.js";
import type { Summary } from "../model/source.js";
import { rounded } from "../model/widths.js";
import { useEnvironment } from "./context.js";
import { Choice, NumberField, Slider, TextButton } from "./controls.js";
import { among, stretchLabels } from "./labels.js";

/** A slider for each axis beyond the image's two. */
export function SliceControls({ summary }: { summary: Summary }) {
  const { model, trans } = useEnvironment();
  const slices = slicesOf(model.display, summary);
  const sliders = summary.extras.map(({ axis, name }, i) => (
    <Slider
      key={axis}
      label={name || (slices.length > 1 ? trans.__("Axis %1", axis) : trans.__("Slice"))}
      help={model.preview.outcome?.slicePositions[i] || undefined}
      range={{ min: 0, max: summary.shape[axis] - 1, step: 1 }}
      value={slices[i]}
      onChange={(slice) =>
        model.edit({}, { slices: slices.map((each, j) => (j === i ? Math.max(0, Math.round(slice) || 0) : each)) })
      }
    />
  ));
  return <>{sliders}</>;
}

/** The ends of the colour scale. Typing one fixes the other where it is, and emptying one frees both. */
export function LimitControls({ onFit }: { onFit(): void }) {
  const { model, trans } = useEnvironment();
  const { limits } = model.display;
  const own = model.preview.outcomes.large?.limits?.map((limit) => rounded(limit, 4));
  const change = (end: number, value: number | null) => {
    const [low, high] = limits.map((limit, i) =>
      i === end ? value : value === null ? null : (limit ?? own?.[i] ?? null),
    );
    model.edit({}, { limits: [low, high] });
  };
  const [low, high] = limits;
  return (
    <div className="nv-Limits">
      {[trans.__("Colours from"), trans.__("to")].map((label, end) => (
        <NumberField
          key={label}
          label={label}
          placeholder={own && String(own[end])}
          isInvalid={low !== null && high !== null && low >= high}
          value={limits[end]}
          onChange={(value) => change(end, value)}
        />
      ))}
      <TextButton onClick={onFit}>{trans.__("Fit to the view")}</TextButton>
      {(low !== null || high !== null) && (
        <TextButton onClick={() => change(0, null)}>{trans.__("Automatic")}</TextButton>
      )}
    </div>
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
