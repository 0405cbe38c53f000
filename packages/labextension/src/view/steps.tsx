// Several smoothings, one after another.
import type { TranslationBundle } from "@jupyterlab/translation";
import { closeIcon } from "@jupyterlab/ui-components";
import React from "react";
import type { ApplicableRecipe } from "../model/applicable.js";
import type { Direction, Summary } from "../model/source.js";
import { type RecipeProps, useEnvironment } from "./context.js";
import { IconButton, TextButton } from "./controls.js";
import { directionLabel, kernelLabels, statisticLabels, unitLabel } from "./labels.js";

function inWords(trans: TranslationBundle, { kernel, width, beam, statistic, direction }: ApplicableRecipe): string {
  const size = kernel === "beam" ? beam : kernel === "gaussian" || kernel === "box" ? width : undefined;
  const parts = [
    directionLabel(trans, direction),
    kernelLabels(trans)[kernel].label,
    size && `${size.value} ${unitLabel(trans, size.unit)}`,
    statistic !== "mean" && statisticLabels(trans)[statistic].label,
  ];
  return parts.filter(Boolean).join(" · ");
}

/** The list of smoothings, once there are two. The controls below it are the last one's. */
export function EarlierSteps() {
  const { model, trans } = useEnvironment();
  if (!model.data || model.earlierSteps.length === 0) return null;
  const steps = model.steps(model.data);
  return (
    <ol className="nv-Steps">
      {steps.map((step, i) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a step is known only by its place
        <li key={i} aria-current={i === steps.length - 1}>
          <span>{`${i + 1}. ${inWords(trans, step)}`}</span>
          <IconButton
            icon={closeIcon}
            label={trans.__("Remove smoothing %1", i + 1)}
            onClick={() => model.removeStep(i)}
          />
        </li>
      ))}
    </ol>
  );
}

/** The first direction whose axes are not yet smoothed. */
export function useNextDirection({ directions }: Summary): Direction | undefined {
  const { model } = useEnvironment();
  const used = model.data ? model.steps(model.data).flatMap(({ direction }) => direction.axes) : [];
  return directions.find(({ axes, hasNeighbours }) => hasNeighbours && axes.every((axis) => !used.includes(axis)));
}

export function AddStep({ summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const next = useNextDirection(summary);
  if (!next) return null;
  return (
    <div className="nv-Buttons">
      <TextButton onClick={() => model.addStep(next.key)}>{trans.__("Add a smoothing")}</TextButton>
    </div>
  );
}
