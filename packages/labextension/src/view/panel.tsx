import { closeIcon, launchIcon, refreshIcon, undoIcon } from "@jupyterlab/ui-components";
import React from "react";
import { fitRecipe } from "../model/call.js";
import { suggestedName } from "../model/result-file.js";
import type { Opened } from "../state/panel-model.js";
import { COMMANDS, useEnvironment } from "./context.js";
import { IconButton, Section, TextButton, TextField } from "./controls.js";
import { ColorControls, SliceControl } from "./display-controls.js";
import { Preview } from "./figure.js";
import { GapsSection } from "./gaps-section.js";
import { KernelSection } from "./kernel-section.js";
import { Messages } from "./messages.js";
import { Facts, PartControls } from "./source-controls.js";
import { Status } from "./status.js";
import { SourceButtons, Welcome } from "./welcome.js";

/** The side panel. The figure above and the buttons below stay in sight while the controls scroll. */
export function Panel() {
  const { model, commands, trans } = useEnvironment();
  const { data } = model.opened;
  return (
    <div className="nv-Panel" data-status={model.opening.data ? "opening" : model.preview.status}>
      <header className="nv-Header">
        <h2>{trans.__("Convolution")}</h2>
        {data && (
          <>
            <IconButton
              icon={launchIcon}
              label={trans.__("Open the large view")}
              onClick={() => commands.execute(COMMANDS.largeView)}
            />
            <IconButton
              icon={refreshIcon}
              label={trans.__("Read the data again")}
              onClick={() => model.open("data", data.source)}
            />
            <IconButton icon={undoIcon} label={trans.__("Reset the controls")} onClick={() => model.reset()} />
            <IconButton icon={closeIcon} label={trans.__("Close the data")} onClick={() => model.close()} />
          </>
        )}
      </header>
      {data ? (
        <Workspace data={data} />
      ) : (
        <div className="nv-Scroll">
          <Messages />
          <Welcome />
          <Status />
        </div>
      )}
    </div>
  );
}

function Workspace({ data }: { data: Opened }) {
  const { model, commands, trans } = useEnvironment();
  const { summary } = data;
  const recipe = fitRecipe(model.recipe, summary);
  return (
    <>
      <div className="nv-Top">
        <Facts opened={data} />
        <Preview place="panel" />
        <SliceControl summary={summary} />
        <Status />
      </div>
      <div className="nv-Scroll">
        <Section title={trans.__("Data")}>
          <SourceButtons />
          <PartControls purpose="data" opened={data} />
        </Section>
        <KernelSection recipe={recipe} summary={summary} />
        <GapsSection recipe={recipe} summary={summary} />
        {summary.layout !== "series" && (
          <Section title={trans.__("Display")}>
            <ColorControls summary={summary} />
          </Section>
        )}
      </div>
      <Messages />
      <footer className="nv-Footer">
        <TextField
          label={trans.__("Save as")}
          value={model.saveName ?? suggestedName(data)}
          onChange={(saveName) => model.update({ saveName })}
        />
        <div className="nv-Buttons">
          <TextButton primary aria-disabled={!model.canKeep} onClick={() => commands.execute(COMMANDS.save)}>
            {trans.__("Save")}
          </TextButton>
          <TextButton aria-disabled={!model.canKeep} onClick={() => commands.execute(COMMANDS.insertCode)}>
            {trans.__("Insert code")}
          </TextButton>
        </div>
      </footer>
    </>
  );
}
