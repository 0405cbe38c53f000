import React from "react";
import { SAMPLE_NAMES } from "../model/source.js";
import { COMMANDS, useEnvironment } from "./context.js";
import { TextButton } from "./controls.js";
import { sampleLabels } from "./labels.js";

export function SourceButtons() {
  const { commands, trans } = useEnvironment();
  return (
    <div className="nv-Buttons">
      <TextButton
        title={trans.__("Open the file that is selected in the file browser")}
        onClick={() => commands.execute(COMMANDS.open)}
      >
        {trans.__("Selected file")}
      </TextButton>
      <TextButton
        title={trans.__("Open an array of the active Python or TypeScript notebook")}
        onClick={() => commands.execute(COMMANDS.openVariable)}
      >
        {trans.__("Variable…")}
      </TextButton>
    </div>
  );
}

/** What to do while nothing is open. */
export function Welcome() {
  const { commands, trans } = useEnvironment();
  const samples = sampleLabels(trans);
  return (
    <div className="nv-Welcome">
      <h3>{trans.__("Smooth data with gaps")}</h3>
      <p>
        {trans.__(
          "Select a FITS, NetCDF, HDF5, Zarr, CSV, .npy, TIFF or PNG file in the file browser and open it here, or take a variable from a notebook.",
        )}
      </p>
      <SourceButtons />
      <h3>{trans.__("Or try a sample")}</h3>
      {SAMPLE_NAMES.map((name) => (
        <button
          type="button"
          className="nv-Sample"
          key={name}
          onClick={() => commands.execute(COMMANDS.openSample, { name })}
        >
          {samples[name].label}
          <span className="nv-Help">{samples[name].help}</span>
        </button>
      ))}
    </div>
  );
}
