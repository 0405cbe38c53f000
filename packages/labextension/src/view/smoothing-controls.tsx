// The controls of `smooth` and `smoothTo`.
import React from "react";
import { PARAMETERS, SAMPLINGS } from "../model/recipe.js";
import { inUnit, resolvingPowerOfSample, rounded, samplesIn } from "../model/widths.js";
import { type RecipeProps, useEnvironment } from "./context.js";
import { Check, Choice, NumberField, Slider } from "./controls.js";
import { formatBeam } from "./format.js";
import {
  among,
  gapRuleLabels,
  measureLabels,
  parameterLabels,
  samplingLabels,
  statisticLabels,
  unitLabel,
} from "./labels.js";
import { WidthSlider } from "./width-slider.js";

/** The sliders' ranges, in samples. */
const IMAGE_WIDTHS = { min: 1, max: 120 };
const LINE_WIDTHS = { min: 1, max: 1000 };

export function SmoothingControls(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe } = props;
  const { direction } = recipe;
  return (
    <>
      {(recipe.kernel === "gaussian" || recipe.kernel === "box") && (
        <WidthSlider
          label={recipe.kernel === "box" ? trans.__("Width") : measureLabels(trans)[recipe.measure].label}
          direction={direction}
          range={direction.axes.length === 1 ? LINE_WIDTHS : IMAGE_WIDTHS}
          width={recipe.width}
          onChange={(width) => model.edit({ width })}
          onUnit={(unit) => model.edit({ width: inUnit(recipe.width, unit, direction) })}
        />
      )}
      {recipe.kernel === "beam" && <TargetBeam {...props} />}
      {recipe.kernel === "resolvingPower" && (
        <>
          <ResolvingPower {...props} />
          <NumberField
            label={trans.__("Its own R")}
            help={trans.__("If given, R is the result's, and not the kernel's.")}
            placeholder={trans.__("not given")}
            value={recipe.ownResolvingPower}
            onChange={(ownResolvingPower) => model.edit({ ownResolvingPower })}
          />
        </>
      )}
    </>
  );
}

export function StatisticControls({ recipe }: RecipeProps) {
  const { model, trans } = useEnvironment();
  if (recipe.offers.statistics.length === 1) return null;
  return (
    <>
      <Choice
        label={trans.__("Statistic")}
        {...among(recipe.offers.statistics, statisticLabels(trans), recipe.statistic)}
        onChange={(statistic) => model.edit({ statistic })}
      />
      {recipe.statistic === "quantile" && (
        <Slider
          label={trans.__("Quantile")}
          range={{ min: 0, max: 1, step: 0.01 }}
          value={recipe.quantile}
          onChange={(quantile) => model.edit({ quantile })}
        />
      )}
      {recipe.offers.trailing && (
        <Check
          label={trans.__("Trailing window")}
          help={recipe.isTrailing ? trans.__("Each window ends at its sample.") : undefined}
          value={recipe.isTrailing}
          onChange={(isTrailing) => model.edit({ isTrailing })}
        />
      )}
    </>
  );
}

export function GapControls({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  if (summary.gaps === 0 && recipe.gaps === "keep") return null;
  const { unit } = recipe.maxGap ?? recipe.width;
  return (
    <>
      <Choice
        label={trans.__("Gaps")}
        {...among(recipe.offers.gaps, gapRuleLabels(trans), recipe.gaps)}
        onChange={(gaps) => model.edit({ gaps })}
      />
      {recipe.offers.maxGap && (
        <NumberField
          label={trans.__("Longest gap")}
          help={trans.__("In %1. A longer one stays a gap.", unitLabel(trans, unit))}
          placeholder={trans.__("any")}
          value={recipe.maxGap?.value ?? null}
          onChange={(value) => model.edit({ maxGap: value === null ? null : { value, unit } })}
        />
      )}
    </>
  );
}

/** How the kernel is laid on the grid of samples. */
export function GridControls({ recipe }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const isGaussian = recipe.kernel === "gaussian";
  const shape = (["gaussian.ratio", "gaussian.angle"] as const).slice(0, recipe["gaussian.ratio"] === 1 ? 1 : 2);
  return (
    <>
      {isGaussian &&
        recipe.direction.axes.length === 2 &&
        shape.map((name) => (
          <Slider
            key={name}
            {...parameterLabels(trans)[name]}
            range={PARAMETERS[name]}
            value={recipe[name]}
            onChange={(value) => model.edit({ [name]: value })}
          />
        ))}
      <NumberField
        label={trans.__("Size")}
        placeholder={trans.__("automatic")}
        step={1}
        value={recipe.size}
        onChange={(size) => model.edit({ size })}
      />
      <Choice
        label={trans.__("Sampling")}
        {...among(
          SAMPLINGS.filter((name) => name !== "discrete" || isGaussian),
          samplingLabels(trans),
          recipe.sampling,
        )}
        onChange={(sampling) => model.edit({ sampling })}
      />
    </>
  );
}

export function ResolvingPower({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const finest = resolvingPowerOfSample(summary);
  return (
    <Slider
      label={trans.__("R")}
      help={trans.__("The FWHM is λ / R: about %1 samples.", rounded(finest / recipe.resolvingPower))}
      range={{ min: finest / 200, max: 2 * finest }}
      value={recipe.resolvingPower}
      onChange={(resolvingPower) => model.edit({ resolvingPower })}
    />
  );
}

function TargetBeam({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { beam, beamMinor, isCommonBeam } = recipe;
  const direction = recipe.direction;
  const own = samplesIn({ value: summary.beam?.major ?? 0, unit: "arcsec" }, direction) || 1;
  const changeUnit = (unit: string) => {
    const minor = beamMinor && inUnit({ ...beam, value: beamMinor }, unit, direction).value;
    model.edit({ beam: inUnit(beam, unit, direction), beamMinor: minor });
  };
  return (
    <>
      {summary.beam?.varies && (
        <Check
          label={trans.__("The smallest common beam")}
          value={isCommonBeam}
          onChange={(isCommonBeam) => model.edit({ isCommonBeam })}
        />
      )}
      {!isCommonBeam && (
        <>
          <WidthSlider
            label={trans.__("Beam")}
            direction={direction}
            range={{ min: 1.01 * own, max: 20 * own }}
            width={beam}
            takesSamples={false}
            onChange={(beam) => model.edit({ beam })}
            onUnit={changeUnit}
          />
          <NumberField
            label={trans.__("Minor axis")}
            placeholder={trans.__("round")}
            value={beamMinor}
            onChange={(beamMinor) => model.edit({ beam, beamMinor })}
          />
        </>
      )}
      {!isCommonBeam && beamMinor !== null && (
        <Slider
          label={trans.__("Angle")}
          help={trans.__("Of the major axis, in degrees from north through east.")}
          range={{ min: -90, max: 90, step: 1 }}
          value={recipe.beamAngle}
          onChange={(beamAngle) => model.edit({ beamAngle })}
        />
      )}
    </>
  );
}

/** The beam before and after. */
export function BeamChange({ summary: { beam } }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { outcome, status } = model.preview;
  if (!beam) return null;
  const spell = (size: typeof beam) => (size.varies ? trans.__("up to %1", formatBeam(size)) : formatBeam(size));
  const after = status === "failed" ? undefined : outcome?.beam;
  return (
    <p className="nv-Beam">
      {trans.__("Beam %1", spell(beam))}
      {after && ` → ${after === "stale" ? trans.__("unknown") : spell(after)}`}
      {after === "stale" && (
        <span className="nv-Help">{trans.__("“Gaussian” and “To a beam” keep the beam and the flux true.")}</span>
      )}
    </p>
  );
}
