import React from "react";
import { type FittedRecipe, kernelRank, kernelsFor, spacingOf } from "../model/call.js";
import {
  CUBE_DIRECTIONS,
  LIBRARY_KERNELS,
  PARAMETERS,
  type Parameter,
  PROFILES,
  SAMPLINGS,
  WIDTH_LAWS,
} from "../model/recipe.js";
import type { Summary } from "../model/source.js";
import { COMMANDS, useEnvironment } from "./context.js";
import { Choice, NumberField, Section, Slider, TextButton, TextField } from "./controls.js";
import { Figure } from "./figure.js";
import { formatNumber, formatShape } from "./format.js";
import * as labels from "./labels.js";
import { among } from "./labels.js";
import { Facts, PartControls } from "./source-controls.js";

export interface RecipeProps {
  recipe: FittedRecipe;
  summary: Summary;
}

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

export function KernelSection(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe, summary } = props;
  const isLibrary = LIBRARY_KERNELS.some((name) => name === recipe.kernel);
  return (
    <Section title={trans.__("Kernel")}>
      {summary.layout === "cube" && (
        <Choice
          label={trans.__("Smoothing")}
          {...among(CUBE_DIRECTIONS, labels.directionLabels(trans), recipe.cubeDirection)}
          onChange={(cubeDirection) => model.edit({ cubeDirection })}
        />
      )}
      <Choice
        label={trans.__("Kernel")}
        {...among(kernelsFor(recipe, summary), labels.kernelLabels(trans), recipe.kernel)}
        onChange={(kernel) => model.edit({ kernel })}
      />
      {isLibrary && <LibraryControls {...props} />}
      {recipe.kernel === "varying" && <VaryingControls {...props} />}
      {recipe.kernel === "matrix" && <MatrixControls {...props} />}
      {recipe.kernel === "file" && <FileControls />}
      {recipe.kernel !== "varying" && <Thumbnail hasGrid={isLibrary} {...props} />}
    </Section>
  );
}

/** The kernel's picture, and beside it how a library kernel is laid on its grid. */
function Thumbnail({ recipe, hasGrid }: RecipeProps & { hasGrid: boolean }) {
  const { model, trans } = useEnvironment();
  const { outcome, status } = model.preview;
  const kernel = status === "failed" ? undefined : outcome?.kernel;
  const samplings = SAMPLINGS.filter((name) => name !== "discrete" || recipe.kernel === "gaussian");
  return (
    <>
      <div className="nv-Thumbnail">
        <Figure drawing={kernel?.thumbnail} label={trans.__("Picture of the kernel")} />
        {kernel && (
          <p className="nv-Help">
            {trans.__("%1 taps", formatShape(kernel.shape))}
            <br />
            {trans.__("Sum %1", formatNumber(Math.abs(kernel.sum) < 1e-14 ? 0 : kernel.sum))}
          </p>
        )}
      </div>
      {hasGrid && (
        <>
          <NumberField
            label={trans.__("Size")}
            placeholder={trans.__("automatic")}
            step={1}
            value={recipe.size}
            onChange={(size) => model.edit({ size })}
          />
          <Choice
            label={trans.__("Sampling")}
            {...among(samplings, labels.samplingLabels(trans), recipe.sampling)}
            onChange={(sampling) => model.edit({ sampling })}
          />
        </>
      )}
    </>
  );
}

function LibraryControls({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const isFlat = kernelRank(recipe, summary) === 1;
  const hidden: Partial<Record<Parameter, boolean>> = {
    "gaussian.ratio": isFlat,
    "gaussian.angle": isFlat || recipe["gaussian.ratio"] === 1,
  };
  const words = labels.parameterLabels(trans);
  const fwhm = formatNumber(FWHM_PER_SIGMA * recipe["gaussian.sigma"]);
  words["gaussian.sigma"].help = trans.__("In samples. The FWHM is %1.", fwhm);
  const sliders = (Object.keys(PARAMETERS) as Parameter[])
    .filter((name) => name.startsWith(`${recipe.kernel}.`) && !hidden[name])
    .map((name) => (
      <Slider
        key={name}
        {...words[name]}
        range={PARAMETERS[name]}
        value={recipe[name]}
        onChange={(value) => model.edit({ [name]: value })}
      />
    ));
  return <>{sliders}</>;
}

function MatrixControls({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const isFlat = kernelRank(recipe, summary) === 1;
  return (
    <TextField
      label={trans.__("Matrix")}
      help={
        isFlat
          ? trans.__("One row, with spaces between numbers.")
          : trans.__("A row on each line, with spaces between numbers.")
      }
      rows={isFlat ? 2 : 5}
      value={recipe.matrix}
      onChange={(matrix) => model.edit({ matrix })}
    />
  );
}

function FileControls() {
  const { model, commands, trans } = useEnvironment();
  const { kernel } = model.opened;
  return (
    <>
      {kernel && <Facts opened={kernel} />}
      <div className="nv-Buttons">
        <TextButton onClick={() => commands.execute(COMMANDS.browse, { role: "kernel" })}>
          {trans.__("Choose kernel file…")}
        </TextButton>
      </div>
      {kernel && <PartControls purpose="kernel" opened={kernel} />}
    </>
  );
}

function VaryingControls({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { x } = summary;
  const spacing = spacingOf(summary);
  const range = { min: spacing / 2, max: 200 * spacing };
  const unit = x.isDate
    ? trans.__("days")
    : x.unit || (x.name ? trans.__("the units of %1", x.name) : trans.__("samples"));
  const middle = Math.abs(x.first + x.last) / 2 || spacing;
  return (
    <>
      <Choice
        label={trans.__("Profile")}
        {...among(PROFILES, labels.profileLabels(trans), recipe.profile)}
        onChange={(profile) => model.edit({ profile })}
      />
      {!x.isDate && (
        <Choice
          label={trans.__("Width")}
          {...among(WIDTH_LAWS, labels.widthLawLabels(trans), recipe.widthLaw)}
          onChange={(widthLaw) => model.edit({ widthLaw })}
        />
      )}
      {recipe.widthLaw === "linear" ? (
        <>
          <Slider
            label={trans.__("At the start")}
            range={range}
            value={recipe.firstWidth}
            onChange={(firstWidth) => model.edit({ firstWidth })}
          />
          <Slider
            label={trans.__("At the end")}
            help={trans.__("Widths are in %1.", unit)}
            range={range}
            value={recipe.lastWidth}
            onChange={(lastWidth) => model.edit({ lastWidth })}
          />
        </>
      ) : (
        <Slider
          label={trans.__("R")}
          help={trans.__("The FWHM is x / R, so x must be linear and above 0.")}
          range={{ min: middle / range.max, max: middle / range.min }}
          value={recipe.resolvingPower}
          onChange={(resolvingPower) => model.edit({ resolvingPower })}
        />
      )}
    </>
  );
}
