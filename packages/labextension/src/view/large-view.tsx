import React from "react";
import { SELECTIONS } from "../model/display.js";
import { useEnvironment } from "./context.js";
import { Choice } from "./controls.js";
import { ColorControls, SliceControl } from "./display-controls.js";
import { Preview } from "./figure.js";
import { among, selectionLabels } from "./labels.js";
import { Facts } from "./source-controls.js";
import { Status } from "./status.js";
import { Welcome } from "./welcome.js";

/** The figure in the main area: before, after and difference, zooming together. */
export function LargeView() {
  const { model, trans } = useEnvironment();
  const { data } = model.opened;
  if (!data) return <Welcome />;
  return (
    <div className="nv-LargeView" data-status={model.preview.status}>
      <div className="nv-LargeView-bar">
        <Choice
          label={trans.__("Show")}
          {...among(SELECTIONS, selectionLabels(trans), model.display.panels)}
          onChange={(panels) => model.edit({}, { panels })}
        />
        <ColorControls summary={data.summary} />
        <SliceControl summary={data.summary} />
      </div>
      <Preview place="large" />
      <div className="nv-LargeView-bar">
        <Facts opened={data} />
        <Status />
        <p className="nv-Help">{trans.__("Scroll to zoom, drag to pan, double-click to see it all.")}</p>
      </div>
    </div>
  );
}
