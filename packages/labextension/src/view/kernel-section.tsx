import React from "react";
import { directionOf, kernelsFor } from "../model/applicable.js";
import {
  isSmoothing,
  LIBRARY_KERNELS,
  PARAMETERS,
  type Parameter,
  PROFILES,
  PURE_NUMBERS,
  SAMPLINGS,
  WIDTH_LAWS,
} from "../model/recipe.js";
import { FWHM_PER_SIGMA, inUnit, samplesIn, spacingOf } from "../model/widths.js";
import { COMMANDS, type RecipeProps, useEnvironment } from "./context.js";
import { Choice, NumberField, Section, Slider, TextButton, TextField } from "./controls.js";
import { Figure } from "./figure.js";
import { formatNumber, formatShape } from "./format.js";
import * as labels from "./labels.js";
import { among } from "./labels.js";
import { BeamChange, ResolvingPower, SmoothingControls } from "./smoothing-controls.js";
import { Facts, PartControls } from "./source-controls.js";
import { WidthSlider } from "./width-slider.js";

export function KernelSection(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe, summary } = props;
  const isLibrary = LIBRARY_KERNELS.some((name) => name === recipe.kernel);
  const kernels = among(kernelsFor(recipe, summary), labels.kernelLabels(trans), recipe.kernel);
  const group = trans.__("Other kernels");
  return (
    <Section isOpen title={trans.__("Smoothing")}>
      {summary.directions.length > 1 && (
        <Choice
          label={trans.__("Along")}
          options={summary.directions.map((direction) => ({
            value: direction.key,
            label: labels.directionLabel(trans, direction),
          }))}
          value={recipe.along}
          onChange={(along) => model.edit({ along })}
        />
      )}
      <Choice
        label={trans.__("Kernel")}
        {...kernels}
        options={kernels.options.map((option) => (isSmoothing(option.value) ? option : { ...option, group }))}
        onChange={(kernel) => model.edit({ kernel })}
      />
      {isSmoothing(recipe.kernel) && <SmoothingControls {...props} />}
      {isLibrary && <LibraryControls {...props} />}
      {recipe.kernel === "varying" && <VaryingControls {...props} />}
      {recipe.kernel === "matrix" && <MatrixControls {...props} />}
      {recipe.kernel === "file" && <FileControls />}
      <BeamChange {...props} />
      {!isSmoothing(recipe.kernel) && recipe.kernel !== "varying" && <Thumbnail hasGrid={isLibrary} {...props} />}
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
  const direction = directionOf(recipe, summary);
  const isFlat = direction.axes.length === 1;
  const hidden: Partial<Record<Parameter, boolean>> = {
    "gaussian.ratio": isFlat,
    "gaussian.angle": isFlat || recipe["gaussian.ratio"] === 1,
  };
  const words = labels.parameterLabels(trans);
  const shown = (samples: number) =>
    recipe.shownUnit ? inUnit({ value: samples, unit: "" }, recipe.shownUnit, direction) : { value: samples, unit: "" };
  words["gaussian.sigma"].help = trans.__(
    "The FWHM is %1.",
    formatNumber(FWHM_PER_SIGMA * shown(recipe["gaussian.sigma"]).value),
  );
  const sliders = (Object.keys(PARAMETERS) as Parameter[])
    .filter((name) => name.startsWith(`${recipe.kernel}.`) && !hidden[name])
    .map((name) =>
      PURE_NUMBERS.includes(name) ? (
        <Slider
          key={name}
          {...words[name]}
          range={PARAMETERS[name]}
          value={recipe[name]}
          onChange={(value) => model.edit({ [name]: value })}
        />
      ) : (
        <WidthSlider
          key={name}
          {...words[name]}
          direction={{ ...direction, scales: direction.scales.filter(({ isExact }) => isExact) }}
          range={PARAMETERS[name]}
          width={shown(recipe[name])}
          onChange={(width) => model.edit({ [name]: Number(samplesIn(width, direction).toPrecision(12)) })}
          onUnit={(shownUnit) => model.edit({ shownUnit })}
        />
      ),
    );
  return <>{sliders}</>;
}

function MatrixControls({ recipe, summary }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const isFlat = directionOf(recipe, summary).axes.length === 1;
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
  const kernel = model.slots.kernel.opened;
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
        <ResolvingPower recipe={recipe} summary={summary} />
      )}
    </>
  );
}
