import React from "react";
import { DEFAULT_RECIPE, MEASURES, type Recipe } from "../model/recipe.js";
import { FWHM_PER_SIGMA, rounded } from "../model/widths.js";
import { type RecipeProps, useEnvironment } from "./context.js";
import { Check, Choice, NumberField, Section, Slider } from "./controls.js";
import { among, boundaryLabels, measureLabels, samplingLabels, statisticLabels } from "./labels.js";
import { GridControls, StatisticControls } from "./smoothing-controls.js";

/** The options that the first view leaves out. */
export function MoreSection(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe } = props;
  const { kernel, offers } = recipe;
  const hasGrid = offers.grid && (kernel === "gaussian" || kernel === "box");
  const changeMeasure = (measure: Recipe["measure"]) => {
    const value = measure === "sigma" ? recipe.width.value / FWHM_PER_SIGMA : recipe.width.value * FWHM_PER_SIGMA;
    model.edit({ measure, width: { ...recipe.width, value: rounded(value, 4) } });
  };
  const isSet = (name: keyof Recipe) => recipe[name] !== DEFAULT_RECIPE[name];
  const changes = [
    kernel !== "box" && isSet("statistic") && statisticLabels(trans)[recipe.statistic].label,
    isSet("clip") && trans.__("Clip at %1", recipe.clip),
    isSet("isWeighted") && trans.__("Weighted"),
    isSet("boundary") && trans.__("Boundary: %1", boundaryLabels(trans)[recipe.boundary].label),
    isSet("minCoverage") && trans.__("Coverage %1", recipe.minCoverage),
    kernel === "gaussian" && isSet("gaussian.ratio") && trans.__("Axis ratio %1", recipe["gaussian.ratio"]),
    hasGrid && isSet("size") && trans.__("Size %1", recipe.size),
    hasGrid && isSet("sampling") && trans.__("Sampling: %1", samplingLabels(trans)[recipe.sampling].label),
  ];
  return (
    <Section title={offers.clip ? trans.__("Outliers, edges and more") : trans.__("Edges and more")} changes={changes}>
      {kernel !== "box" && <StatisticControls {...props} />}
      {offers.clip && (
        <NumberField
          label={trans.__("Clip at")}
          help={trans.__("Leaves out samples so many robust σ from a running median, such as 3.")}
          placeholder={trans.__("no clipping")}
          value={recipe.clip}
          onChange={(clip) => model.edit({ clip })}
        />
      )}
      {offers.weights && (
        <Check
          label={trans.__("Weight by the errors")}
          help={trans.__("This lowers any peak whose errors grow with it.")}
          value={recipe.isWeighted}
          onChange={(isWeighted) => model.edit({ isWeighted })}
        />
      )}
      <Choice
        label={trans.__("Boundary")}
        {...among(offers.boundaries, boundaryLabels(trans), recipe.boundary)}
        onChange={(boundary) => model.edit({ boundary })}
      />
      {offers.minCoverage && (
        <Slider
          label={trans.__("Minimum coverage")}
          help={trans.__("Leaves a gap where a smaller share of the kernel falls on data.")}
          range={{ min: 0, max: 1, step: 0.01 }}
          value={recipe.minCoverage}
          onChange={(minCoverage) => model.edit({ minCoverage })}
        />
      )}
      {kernel === "gaussian" && (
        <Choice
          label={trans.__("Width as")}
          {...among(MEASURES, measureLabels(trans), recipe.measure)}
          onChange={changeMeasure}
        />
      )}
      {hasGrid && <GridControls {...props} />}
    </Section>
  );
}
