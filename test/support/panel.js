// Works the Convolution panel as a user would. Nothing here depends on Vitest, so the benchmark uses it too.
import { waitForApp } from "./jupyterlab.js";

export const TAB = '.lm-TabBar-tab[data-id="nanvolve-panel"]';

export class PanelPage {
  constructor(page) {
    this.page = page;
    this.root = page.locator("#nanvolve-panel");
    this.alert = this.root.getByRole("alert");
    this.figure = this.root.locator(".nv-Preview .nv-Figure");
  }

  /** Loads `url` and brings the panel into view. */
  async visit(url) {
    await this.page.goto(url);
    await waitForApp(this.page);
    await this.execute("nanvolve:show");
    await this.root.locator(".nv-Panel").waitFor();
  }

  execute(command, args = {}) {
    return this.page.evaluate(
      ([id, rest]) => window.jupyterapp.commands.execute(id, rest).then(() => {}),
      [command, args],
    );
  }

  /** Opens a file by its path on the server, and waits for its figure. */
  async open(path) {
    await this.execute("nanvolve:open", { path });
    await this.ready();
  }

  /** Waits until the view has caught up with the last action, and then for `status`. */
  async reach(status) {
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    await this.root.locator(`[data-status="${status}"]`).waitFor();
  }

  async ready() {
    await this.reach("ready");
    await this.figure.locator("canvas").waitFor();
  }

  button(name) {
    return this.root.getByRole("button", { name, exact: typeof name === "string" });
  }

  field(name) {
    return this.root.getByLabel(name, { exact: true }).and(this.root.locator(":not([type=range])"));
  }

  slider(name) {
    return this.root.getByRole("slider", { name, exact: true });
  }

  /** Sets controls by their labels: `{ FWHM: 3, Boundary: "Wrap", "Trailing window": true }`. */
  async set(values) {
    for (const [name, value] of Object.entries(values)) {
      const field = this.field(name);
      await field.evaluate((element) => element.closest("details:not([open])")?.querySelector("summary").click());
      if (typeof value === "boolean") await field.setChecked(value);
      else if ((await field.evaluate(({ tagName }) => tagName)) === "SELECT")
        await field.selectOption({ label: value });
      else await field.fill(String(value)).then(() => field.blur());
    }
  }

  /** The label of a list's chosen option. */
  chosen(name) {
    return this.field(name).evaluate((select) => select.selectedOptions[0].label);
  }

  /** Presses a button as soon as a run reports progress. It does so in the page, so that the run cannot end first. */
  pressOnProgress(selector) {
    return this.root.evaluate(async (root, button) => {
      while (!root.querySelector("progress[value]")) await new Promise(requestAnimationFrame);
      root.querySelector(button).click();
    }, selector);
  }

  /** Saves under a name that is free, and waits for the confirmation. */
  async save(name) {
    if (name) await this.set({ "Save as": name });
    const saved = await this.field("Save as").inputValue();
    await this.button("Save").click();
    await this.root.getByRole("status").filter({ hasText: "Saved" }).filter({ hasText: saved }).waitFor();
  }
}

/** A square map of waves and seeded noise, in which 1% of the pixels and one disc are gaps. */
export function simulatedMap(side) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const data = Float64Array.from({ length: side * side }, (_, i) => {
    const [y, x] = [Math.floor(i / side) / side, (i % side) / side];
    const isGap = random() < 0.01 || Math.hypot(x - 0.3, y - 0.6) < 0.05;
    return isGap ? NaN : Math.sin(20 * x) * Math.cos(14 * y) + random();
  });
  return { data, shape: [side, side] };
}
