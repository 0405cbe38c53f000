import React from "react";
import { canClip, directionOf, errorColumnsOf, errorKindOf } from "../model/applicable.js";
import { BOUNDARIES, ERROR_KINDS, MEASURES, type Recipe } from "../model/recipe.js";
import { FWHM_PER_SIGMA, rounded } from "../model/widths.js";
import { type RecipeProps, useEnvironment } from "./context.js";
import { Check, Choice, NumberField, Section } from "./controls.js";
import { Coverage } from "./gaps-section.js";
import { among, boundaryLabels, errorKindLabels, measureLabels } from "./labels.js";

/** The options of `smooth` that the first view leaves out. */
export function MoreSection({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const columns = errorColumnsOf(summary);
  const clips = canClip(recipe, directionOf(recipe, summary));
  const changeMeasure = (measure: Recipe["measure"]) => {
    const value = measure === "sigma" ? recipe.width.value / FWHM_PER_SIGMA : recipe.width.value * FWHM_PER_SIGMA;
    model.edit({ measure, width: { ...recipe.width, value: rounded(value, 4) } });
  };
  const auto = { label: trans.__("Automatic"), help: trans.__("Outside is missing, but longitudes go round.") };
  return (
    <Section
      title={
        columns.length > 0
          ? trans.__("Errors, outliers, edges")
          : clips
            ? trans.__("Outliers and edges")
            : trans.__("Edges and more")
      }
    >
      {clips && (
        <NumberField
          label={trans.__("Clip at")}
          help={trans.__("Leaves out samples so many robust σ from the result, such as 3.")}
          placeholder={trans.__("no clipping")}
          value={recipe.clip}
          onChange={(clip) => model.edit({ clip })}
        />
      )}
      {columns.length > 0 && (
        <Choice
          label={trans.__("Errors")}
          help={trans.__("They are propagated, and saved as a column of σ.")}
          options={[
            { value: null, label: trans.__("None") },
            ...columns.map(({ key, name }) => ({ value: key, label: name || String(key) })),
          ]}
          value={recipe.errorColumn}
          onChange={(errorColumn) => model.edit({ errorColumn, errorKind: errorKindOf(String(errorColumn)) })}
        />
      )}
      {recipe.errorColumn !== null && (
        <>
          <Choice
            label={trans.__("They are")}
            {...among(ERROR_KINDS, errorKindLabels(trans), recipe.errorKind)}
            onChange={(errorKind) => model.edit({ errorKind })}
          />
          <Check
            label={trans.__("Weight by the errors")}
            value={recipe.isWeighted}
            onChange={(isWeighted) => model.edit({ isWeighted })}
          />
        </>
      )}
      <Choice
        label={trans.__("Boundary")}
        {...among<Recipe["edges"]>(["auto", ...BOUNDARIES], { auto, ...boundaryLabels(trans) }, recipe.edges)}
        onChange={(edges) => model.edit({ edges })}
      />
      {recipe.gaps !== "barrier" && <Coverage recipe={recipe} summary={summary} />}
      {recipe.kernel === "smooth" && (
        <Choice
          label={trans.__("Width as")}
          {...among(MEASURES, measureLabels(trans), recipe.measure)}
          onChange={changeMeasure}
        />
      )}
    </Section>
  );
}
