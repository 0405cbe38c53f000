import { UseSignal } from "@jupyterlab/ui-components";
import React from "react";
import { SELECTIONS } from "../model/display.js";
import { useEnvironment, type ViewProps } from "./context.js";
import { Choice } from "./controls.js";
import { ColorControls, LimitControls, SliceControls } from "./display-controls.js";
import { Preview } from "./figure.js";
import { among, selectionLabels } from "./labels.js";
import { Message, Messages } from "./messages.js";
import { Facts } from "./source-controls.js";
import { Status } from "./status.js";
import { Welcome } from "./welcome.js";

/** The figure in the main area: before, after and difference, zooming together. */
export function LargeView({ roomRef }: ViewProps) {
  const { model, trans } = useEnvironment();
  const { data, unsettled } = model;
  const failure = unsettled && model.slots[unsettled].failure;
  const messages = (
    <div className="nv-LargeView-messages">
      {failure && (
        <Message level="error" text={`${failure.text} ${trans.__("The controls for that are in the side panel.")}`} />
      )}
      <Messages />
    </div>
  );
  if (!data)
    return (
      <>
        {messages}
        <Welcome />
      </>
    );
  return (
    <div className="nv-LargeView" data-status={model.preview.status}>
      <div className="nv-LargeView-bar">
        <Choice
          label={trans.__("Show")}
          {...among(SELECTIONS, selectionLabels(trans), model.display.panels)}
          onChange={(panels) => model.edit({}, { panels })}
        />
        <ColorControls summary={data.summary} />
        {data.summary.layout !== "series" && <LimitControls onFit={() => model.fitColors()} />}
        <SliceControls summary={data.summary} />
      </div>
      <div className="nv-LargeView-room" ref={roomRef}>
        <Preview place="large" />
        {messages}
      </div>
      <div className="nv-LargeView-bar">
        <Facts opened={data} />
        <Status />
        <UseSignal signal={model.preview.readout.changed}>{() => <Readout />}</UseSignal>
      </div>
    </div>
  );
}

function Readout() {
  const { model, trans } = useEnvironment();
  const { fields } = model.preview.readout;
  if (!fields)
    return (
      <p className="nv-Help">
        {trans.__(
          "Scroll or press + and − to zoom. Drag or use the arrows to pan. Double-click or press 0 to see it all.",
        )}
      </p>
    );
  return (
    <output className="nv-Readout">
      {Object.entries(fields).map(([name, value]) => (
        <span key={name}>
          {name} <strong>{value}</strong>{" "}
        </span>
      ))}
    </output>
  );
}
