import React from "react";
import { boundariesFor, usesFillValue } from "../model/applicable.js";
import { NAN_TREATMENTS } from "../model/recipe.js";
import { type RecipeProps, useEnvironment } from "./context.js";
import { Check, Choice, NumberField, Section, Slider } from "./controls.js";
import { among, boundaryLabels, gapLabels } from "./labels.js";

export function Coverage({ recipe }: RecipeProps) {
  const { model, trans } = useEnvironment();
  return (
    <Slider
      label={trans.__("Minimum coverage")}
      help={trans.__("Leaves a gap where a smaller share of the kernel falls on data.")}
      range={{ min: 0, max: 1, step: 0.01 }}
      value={recipe.minCoverage}
      onChange={(minCoverage) => model.edit({ minCoverage })}
    />
  );
}

/** The options of `convolve`. */
export function GapsSection(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe } = props;
  const isRicker = recipe.kernel === "ricker";
  return (
    <Section isOpen title={trans.__("Edges and gaps")}>
      <Choice
        label={trans.__("Boundary")}
        {...among(boundariesFor(recipe.kernel), boundaryLabels(trans), recipe.boundary)}
        onChange={(boundary) => model.edit({ boundary })}
      />
      {recipe.kernel === "varying" ? (
        <p className="nv-Help">
          {trans.__("A varying kernel is always normalised, interpolates gaps and fills with 0.")}
        </p>
      ) : (
        <>
          <Choice
            label={trans.__("Gaps")}
            {...among(NAN_TREATMENTS, gapLabels(trans), recipe.nanTreatment)}
            onChange={(nanTreatment) => model.edit({ nanTreatment })}
          />
          {usesFillValue(recipe) && (
            <NumberField
              label={trans.__("Fill value")}
              value={recipe.fillValue}
              onChange={(value) => model.edit({ fillValue: value ?? 0 })}
            />
          )}
          <Coverage {...props} />
          <Check
            label={trans.__("Normalise the kernel")}
            help={
              isRicker
                ? trans.__("A Ricker kernel sums to zero, so it cannot be.")
                : trans.__("Keeps the data's level as it is.")
            }
            disabled={isRicker}
            value={recipe.normalizeKernel}
            onChange={(normalizeKernel) => model.edit({ normalizeKernel })}
          />
          <Check
            label={trans.__("Keep the gaps")}
            help={trans.__("Puts them back after smoothing.")}
            value={recipe.preserveNan}
            onChange={(preserveNan) => model.edit({ preserveNan })}
          />
        </>
      )}
    </Section>
  );
}
