import { closeIcon, launchIcon, refreshIcon, undoIcon } from "@jupyterlab/ui-components";
import React from "react";
import { DEFAULT_DISPLAY } from "../model/display.js";
import type { Opened } from "../state/slot.js";
import { COMMANDS, useEnvironment } from "./context.js";
import { IconButton, Section } from "./controls.js";
import { ColorControls, SliceControls } from "./display-controls.js";
import { Preview } from "./figure.js";
import { Footer } from "./footer.js";
import { KernelSection } from "./kernel-section.js";
import { stretchLabels } from "./labels.js";
import { Messages } from "./messages.js";
import { MoreSection } from "./more-section.js";
import { ReadingForm, TextOptions, textOptionsSet } from "./reading-controls.js";
import { Facts, PartControls } from "./source-controls.js";
import { Status } from "./status.js";
import { SourceButtons, Welcome } from "./welcome.js";

/** The side panel. The figure above and the buttons below stay in sight while the controls scroll. */
export function Panel() {
  const { model, commands, trans } = useEnvironment();
  const { data, unsettled } = model;
  return (
    <div
      className="nv-Panel"
      data-status={model.slots.data.opening ? "opening" : unsettled ? "unsettled" : model.preview.status}
    >
      <header className="nv-Header">
        <h2>{trans.__("Convolution")}</h2>
        {data && !unsettled && (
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
      {unsettled ? (
        <ReadingForm purpose={unsettled} />
      ) : data ? (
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
  const { model, trans } = useEnvironment();
  const { summary } = data;
  const props = { recipe: model.steps(data)[model.earlierSteps.length], summary };
  const { stretch, colormap } = model.display;
  return (
    <>
      <div className="nv-Top">
        <Facts opened={data} />
        <Preview place="panel" />
        <SliceControls summary={summary} />
        <Status />
      </div>
      <div className="nv-Scroll">
        <KernelSection {...props} />
        <MoreSection {...props} />
        <Section isOpen title={trans.__("Data")}>
          <PartControls purpose="data" opened={data} />
          <SourceButtons />
        </Section>
        {summary.format === "text" && (
          <Section title={trans.__("Text format")} changes={textOptionsSet(trans, model.slots.data.part)}>
            <TextOptions purpose="data" />
          </Section>
        )}
        {summary.layout !== "series" && (
          <Section
            title={trans.__("Display")}
            changes={[
              stretch !== DEFAULT_DISPLAY.stretch && stretchLabels(trans)[stretch].label,
              colormap !== DEFAULT_DISPLAY.colormap && colormap,
            ]}
          >
            <ColorControls summary={summary} />
          </Section>
        )}
      </div>
      <Messages />
      <Footer data={data} />
    </>
  );
}
