import React from "react";
import {
  isAmong,
  MAIN_KERNELS,
  PARAMETERS,
  type Parameter,
  PROFILES,
  PURE_NUMBERS,
  SHAPED_KERNELS,
  WIDTH_LAWS,
} from "../model/recipe.js";
import { inUnit, samplesIn, spacingOf } from "../model/widths.js";
import { COMMANDS, type RecipeProps, useEnvironment } from "./context.js";
import { Choice, Section, Slider, TextButton, TextField } from "./controls.js";
import { Figure } from "./figure.js";
import { formatShape } from "./format.js";
import * as labels from "./labels.js";
import { among } from "./labels.js";
import {
  BeamChange,
  GapControls,
  GridControls,
  ResolvingPower,
  SmoothingControls,
  StatisticControls,
} from "./smoothing-controls.js";
import { Facts, PartControls } from "./source-controls.js";
import { AddStep, EarlierSteps, useNextDirection } from "./steps.js";
import { WidthSlider } from "./width-slider.js";

export function KernelSection(props: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { recipe, summary } = props;
  const isShaped = isAmong(SHAPED_KERNELS, recipe.kernel);
  const kernels = among(recipe.offers.kernels, labels.kernelLabels(trans), recipe.kernel);
  const next = useNextDirection(summary);
  const group = trans.__("Other kernels");
  return (
    <Section isOpen title={trans.__("Smoothing")}>
      <EarlierSteps />
      {summary.directions.length > 1 && (
        <Choice
          label={trans.__("Along")}
          help={next && trans.__("Another choice replaces this one. For both, add a smoothing below.")}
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
        options={kernels.options.map((option) => (isAmong(MAIN_KERNELS, option.value) ? option : { ...option, group }))}
        onChange={(kernel) => model.edit({ kernel })}
      />
      <SmoothingControls {...props} />
      {isShaped && <LibraryControls {...props} />}
      {recipe.kernel === "varying" && <VaryingControls {...props} />}
      {recipe.kernel === "matrix" && <MatrixControls {...props} />}
      {recipe.kernel === "file" && <FileControls />}
      {recipe.kernel === "box" && <StatisticControls {...props} />}
      <GapControls {...props} />
      <BeamChange {...props} />
      {(isShaped || recipe.kernel === "matrix" || recipe.kernel === "file") && <Thumbnail />}
      {isShaped && <GridControls {...props} />}
      <AddStep {...props} />
    </Section>
  );
}

function Thumbnail() {
  const { model, trans } = useEnvironment();
  const { outcome, status } = model.preview;
  const kernel = status === "failed" ? undefined : outcome?.kernel;
  return (
    <div className="nv-Thumbnail">
      <Figure drawing={kernel?.thumbnail} label={trans.__("Picture of the kernel")} />
      {kernel && (
        <p className="nv-Help">
          {trans.__("%1 taps", formatShape(kernel.shape))}
          <br />
          {kernel.sumsToZero ? trans.__("Sums to zero, so it is not normalised") : trans.__("Normalised")}
        </p>
      )}
    </div>
  );
}

function LibraryControls({ recipe }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const { direction } = recipe;
  const words = labels.parameterLabels(trans);
  const shown = (samples: number) =>
    recipe.shownUnit ? inUnit({ value: samples, unit: "" }, recipe.shownUnit, direction) : { value: samples, unit: "" };
  const sliders = (Object.keys(PARAMETERS) as Parameter[])
    .filter((name) => name.startsWith(`${recipe.kernel}.`))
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

function MatrixControls({ recipe }: RecipeProps) {
  const { model, trans } = useEnvironment();
  const isFlat = recipe.direction.axes.length === 1;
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
