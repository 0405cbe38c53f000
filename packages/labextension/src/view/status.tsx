import type { TranslationBundle } from "@jupyterlab/translation";
import React from "react";
import { nameOf } from "../model/source.js";
import type { PanelModel } from "../state/panel-model.js";
import { useEnvironment } from "./context.js";
import { TextButton } from "./controls.js";
import { formatCount, formatDuration } from "./format.js";

function activityOf({ slots, keeping, preview }: PanelModel, trans: TranslationBundle) {
  const source = (slots.data.opening ?? slots.kernel.opening)?.source;
  if (source) return { label: trans.__("Opening %1…", nameOf(source)) };
  if (preview.status === "running") return { label: trans.__("Convolving…"), progress: preview.progress };
  if (keeping?.what === "code") return { label: trans.__("Waiting for the notebook…") };
  return keeping && { label: trans.__("Saving…"), progress: keeping.progress };
}

/** How the last run went. Over it, once any work has taken a while, go its progress and Cancel. */
export function Status() {
  const { model, trans } = useEnvironment();
  const { status, outcome } = model.preview;
  const activity = activityOf(model, trans);
  const isOutdated = status === "cancelled" || status === "failed";
  return (
    <div className="nv-Status">
      {outcome && !isOutdated && (
        <p className="nv-Status-report">
          {trans.__("Smoothed in %1", formatDuration(outcome.milliseconds))}
          {outcome.hasLostErrors && ` · ${trans.__("no errors")}`}
          <br />
          {trans.__("Gaps: %1 filled, %2 left", formatCount(outcome.filled), formatCount(outcome.left))}
          {outcome.clipped !== undefined && ` · ${trans.__("%1 clipped", formatCount(outcome.clipped))}`}
        </p>
      )}
      {isOutdated && !activity && (
        <div className="nv-Status-row" role="status">
          <p>
            {status === "cancelled" && `${trans.__("Cancelled.")} `}
            {outcome && trans.__("The figure shows earlier settings.")}
          </p>
          {status === "cancelled" && <TextButton onClick={() => model.preview.run()}>{trans.__("Run")}</TextButton>}
        </div>
      )}
      {activity && (
        <div className="nv-Status-row nv-Status-busy">
          <div>
            <p className="jp-text-truncated">{activity.label}</p>
            <progress aria-label={activity.label} value={activity.progress} />
          </div>
          <TextButton onClick={() => model.cancel()}>{trans.__("Cancel")}</TextButton>
        </div>
      )}
    </div>
  );
}
