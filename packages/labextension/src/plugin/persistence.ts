// Ties the model to the user's settings and to the workspace's state.
import type { ISettingRegistry } from "@jupyterlab/settingregistry";
import type { IStateDB } from "@jupyterlab/statedb";
import { settingsFrom } from "../model/migrations.js";
import { isOfEarlierVersion, readSettings, readState, writeState } from "../model/stored.js";
import type { PanelModel } from "../state/panel-model.js";

const STATE_KEY = "nanvolve:panel";

/** Settings are defaults: a change of one moves its control too, unless the user has set that control otherwise. */
export function followSettings(settings: ISettingRegistry.ISettings, model: PanelModel): void {
  const apply = () => {
    const [previous, next] = [model.defaults, readSettings(settings.composite, settings.user)];
    model.defaults = next;
    model.edit(
      untouched(model.recipe, previous.recipe, next.recipe),
      untouched(model.display, previous.display, next.display),
    );
  };
  apply();
  settings.changed.connect(apply);
  // Settings of an earlier version are written anew, so that the editor shows what is in force.
  const notices: string[] = [];
  const migrated = settingsFrom(settings.user, notices);
  if (migrated) settings.save(JSON.stringify(migrated, null, 2)).catch(console.error);
  model.noteCorrections(notices);
}

function untouched<Fields extends object>(current: Fields, previous: Fields, next: Fields): Partial<Fields> {
  const isUntouched = ([key]: [string, unknown]) => current[key as keyof Fields] === previous[key as keyof Fields];
  return Object.fromEntries(Object.entries(next).filter(isUntouched)) as Partial<Fields>;
}

type Store = Pick<IStateDB, "fetch" | "save">;

/** For Notebook 7, which has no workspaces and forgets its state database at a reload: the browser tab's own storage. */
export const tabStore: Store = {
  fetch: async (key) => JSON.parse(sessionStorage.getItem(key) ?? "null"),
  save: async (key, value) => sessionStorage.setItem(key, JSON.stringify(value)),
};

/** Restores the state, then stores each change. JupyterLab itself batches the writes to the server. */
export async function keepState(database: Store, model: PanelModel): Promise<void> {
  const [fetched, notices] = [await database.fetch(STATE_KEY), []];
  const state = readState(fetched, model.defaults, notices);
  if (state) model.restore(state, isOfEarlierVersion(fetched));
  model.noteCorrections(notices);
  let stored = JSON.stringify(writeState(model.state));
  model.changed.connect(() => {
    const json = JSON.stringify(writeState(model.state));
    if (json !== stored) void database.save(STATE_KEY, JSON.parse(json));
    stored = json;
  });
}
