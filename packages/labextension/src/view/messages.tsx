import { closeIcon } from "@jupyterlab/ui-components";
import React from "react";
import { settingsInWords } from "../model/messages.js";
import { nameOf, type Part } from "../model/source.js";
import { type Notice, ROLES, type Role } from "../state/panel-model.js";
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

/** A button for each way past a failure: the settings that its message offers, and doing without the earlier choices. */
export function Choices({ purpose, except = [] }: { purpose: Role; except?: readonly string[] }) {
  const { model, trans } = useEnvironment();
  const { source, choices } = model.slots[purpose].failure ?? {};
  if (!source || !choices || source.kind === "variable") return null;
  const button = (label: string, part: Part) => (
    <TextButton key={label} onClick={() => model.open(purpose, { ...source, part })}>
      {label}
    </TextButton>
  );
  const labelOf = (choice: Part) => {
    if (choice.by === undefined) return trans.__("Read with %1", settingsInWords(choice));
    return choice.by === false ? trans.__("Read it as one series") : trans.__("A series for each %1", choice.by);
  };
  const offered = choices.filter((choice) => !Object.keys(choice).every((name) => except.includes(name)));
  const hasPart = Object.values(source.part).some((value) => value !== undefined);
  return (
    <div className="nv-Choices">
      {offered.map((choice) => button(labelOf(choice), { ...source.part, ...choice }))}
      {hasPart && button(trans.__("Forget my choices for this file"), {})}
    </div>
  );
}

/** Why a source did not open, and what has become of the one that did. */
function SourceMessages({ purpose }: { purpose: Role }) {
  const { model, trans } = useEnvironment();
  const { failure, opened, onDisk, opening } = model.slots[purpose];
  const name = opened && nameOf(opened.source);
  return (
    <>
      {failure && !failure.form && (
        <Message level="error" text={failure.text}>
          <TextButton onClick={() => model.open(purpose, failure.source)}>{trans.__("Retry")}</TextButton>
          <Choices purpose={purpose} />
          <IconButton icon={closeIcon} label={trans.__("Dismiss")} onClick={() => model.dismiss(purpose)} />
        </Message>
      )}
      {opened && !opening && onDisk === "changed" && (
        <Message level="warning" text={trans.__("%1 has changed on disk. This is the earlier copy.", name)}>
          <TextButton onClick={() => model.open(purpose, opened.source)}>{trans.__("Read again")}</TextButton>
        </Message>
      )}
      {opened?.sidecars?.[0] && (
        <Message
          level="warning"
          text={trans.__(
            "The panel does not read %1, though a notebook does. If that places or masks the map, read it there and use Variable….",
            opened.sidecars.join(", "),
          )}
        />
      )}
      {opened && onDisk === "gone" && (
        <Message
          level="warning"
          text={trans.__("%1 is no longer on disk. This is a copy, whose result you can still save.", name)}
        />
      )}
    </>
  );
}

/** All that the user has to be told about the sources, the preview and the last action. */
export function Messages() {
  const { model, trans } = useEnvironment();
  const { notice, preview } = model;
  const warnings = preview.status === "failed" || model.unsettled ? [] : (preview.outcome?.warnings ?? []);
  return (
    <div className="nv-Messages">
      {ROLES.map((role) => (
        <SourceMessages key={role} purpose={role} />
      ))}
      {model.draft?.problem && <Message level="error" text={model.draft.problem} />}
      {preview.error && !model.unsettled && (
        <Message level="error" text={preview.error}>
          {preview.canRetry && <TextButton onClick={() => preview.run()}>{trans.__("Retry")}</TextButton>}
        </Message>
      )}
      {warnings.map((text) => (
        <Message key={text} level="warning" text={text} />
      ))}
      {model.corrections.length > 0 && (
        <Message
          level="warning"
          text={[trans.__("Your stored controls now give other numbers."), ...model.corrections].join(" ")}
        >
          <IconButton icon={closeIcon} label={trans.__("Dismiss")} onClick={() => model.update({ corrections: [] })} />
        </Message>
      )}
      {notice && (
        <Message {...notice}>
          <IconButton icon={closeIcon} label={trans.__("Dismiss")} onClick={() => model.update({ notice: null })} />
        </Message>
      )}
    </div>
  );
}
