import { closeIcon } from "@jupyterlab/ui-components";
import React from "react";
import type { Notice } from "../state/panel-model.js";
import { useEnvironment } from "./context.js";
import { IconButton, TextButton } from "./controls.js";

export function Message({ level, text, children }: Notice & { children?: React.ReactNode }) {
  return (
    <div className={`nv-Message nv-mod-${level}`} role={level === "error" ? "alert" : "status"}>
      <span>{text}</span>
      {children}
    </div>
  );
}

/** All that the user has to be told about the preview and the last action. */
export function Messages() {
  const { model, trans } = useEnvironment();
  const { notice, preview } = model;
  const warnings = preview.status === "failed" ? [] : (preview.outcome?.warnings ?? []);
  return (
    <div className="nv-Messages">
      {preview.error && (
        <Message level="error" text={preview.error}>
          {preview.canRetry && <TextButton onClick={() => preview.run()}>{trans.__("Retry")}</TextButton>}
        </Message>
      )}
      {warnings.map((text) => (
        <Message key={text} level="warning" text={text} />
      ))}
      {notice && (
        <Message {...notice}>
          <IconButton icon={closeIcon} label={trans.__("Dismiss")} onClick={() => model.update({ notice: null })} />
        </Message>
      )}
    </div>
  );
}
