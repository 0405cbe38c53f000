import React from "react";
import type { Range, Width } from "../model/recipe.js";
import type { Direction } from "../model/source.js";
import { inUnit, rangeIn, SAMPLES, scaleOf } from "../model/widths.js";
import { useEnvironment } from "./context.js";
import { Select, Slider } from "./controls.js";
import { formatNumber } from "./format.js";
import { unitLabel } from "./labels.js";

interface WidthProps {
  label: string;
  help?: string;
  direction: Direction;
  /** The slider's range, in samples. */
  range: Range;
  width: Width;
  /** False leaves samples out of the menu. */
  takesSamples?: boolean;
  onChange(width: Width): void;
  onUnit(unit: string): void;
}

/** A width with a menu of units. Below it stands the same in samples, or else in the data's own unit. */
export function WidthSlider({
  label,
  help,
  direction,
  range,
  width,
  takesSamples = true,
  onChange,
  onUnit,
}: WidthProps) {
  const { trans } = useEnvironment();
  const scales = [...direction.scales, ...(takesSamples ? [SAMPLES] : [])];
  const scale = scaleOf(direction, width.unit) ?? SAMPLES;
  const other = width.unit === "" ? direction.scales[0] : SAMPLES;
  const same = other && `${formatNumber(inUnit(width, other.unit, direction).value)} ${unitLabel(trans, other.unit)}`;
  const typical = direction.geometry === "sphere" ? trans.__("%1 at the equator.", same) : trans.__("About %1.", same);
  const sentence = !other ? trans.__("In samples.") : scale.isExact && other.isExact ? `${same}.` : typical;
  const options = scales.map(({ unit }) => ({ value: unit, label: unitLabel(trans, unit) }));
  return (
    <Slider
      label={label}
      help={[sentence, help].filter(Boolean).join(" ")}
      range={rangeIn(scale, range)}
      value={width.value}
      onChange={(value) => onChange({ ...width, value })}
      unit={
        other && (
          <Select aria-label={trans.__("Unit of %1", label)} options={options} value={width.unit} onChange={onUnit} />
        )
      }
    />
  );
}
