import { folderIcon } from "@jupyterlab/ui-components";
import React, { useId } from "react";
import { suggestedName } from "../model/result-file.js";
import type { Opened } from "../state/slot.js";
import { COMMANDS, useEnvironment } from "./context.js";
import { Check, IconButton, TextButton, useText } from "./controls.js";

/** Where the result goes, and the buttons that keep it. */
export function Footer({ data }: { data: Opened }) {
  const { model, commands, trans } = useEnvironment();
  const id = useId();
  const { name, folder } = model.destination;
  const text = useText(name ?? suggestedName(data), (typed) =>
    model.update({ destination: { ...model.destination, name: typed.replace(/[\r\n]/g, "") }, notice: null }),
  );
  const usual = {
    file: trans.__("beside the source"),
    variable: trans.__("beside the notebook"),
    sample: trans.__("in the open folder"),
  }[data.source.kind];
  const place = folder === null ? usual : trans.__("in %1", `/${folder}`);
  const onKeyDown = (event: React.KeyboardEvent) => {
    if (event.key !== "Enter" || event.nativeEvent.isComposing) return;
    event.preventDefault();
    void commands.execute(COMMANDS.save);
  };
  return (
    <footer className="nv-Footer">
      <div className="nv-Footer-place">
        <label htmlFor={id}>{trans.__("Save as")}</label>
        <span className="nv-Help" title={place}>
          {place}
        </span>
        <IconButton
          icon={folderIcon}
          label={trans.__("Choose another folder")}
          onClick={() => commands.execute(COMMANDS.chooseFolder)}
        />
      </div>
      {/* The name wraps, so that all of it shows. The style sheet sizes the field by the copy in data-text. */}
      <div className="nv-Field nv-Footer-name" data-text={text.value}>
        <textarea id={id} rows={1} {...text} onKeyDown={onKeyDown} />
      </div>
      {data.summary.hasOthers && (
        <Check
          label={trans.__("The whole file")}
          value={model.destination.isWholeFile}
          onChange={(isWholeFile) => model.update({ destination: { ...model.destination, isWholeFile }, notice: null })}
        />
      )}
      <div className="nv-Buttons">
        <TextButton primary aria-disabled={!model.canKeep} onClick={() => commands.execute(COMMANDS.save)}>
          {trans.__("Save")}
        </TextButton>
        <TextButton aria-disabled={!model.canKeep} onClick={() => commands.execute(COMMANDS.insertCode)}>
          {trans.__("Insert code")}
        </TextButton>
      </div>
    </footer>
  );
}
