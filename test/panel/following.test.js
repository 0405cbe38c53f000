// The panel while files move, change and fail around it.
import { existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { read, write } from "nanvolve";
import { expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { describeInBrowser } from "../support/gates.js";
import { waitForApp, writeNotebook } from "../support/jupyterlab.js";
import { TAB } from "../support/panel.js";
import { eventually, insertCode, openNotebook, usePanel, writePythonNotebook } from "./session.js";

describeInBrowser("the panel among changing files", () => {
  const session = usePanel();
  const rename = (from, to) =>
    session.page.evaluate(
      (paths) => window.jupyterapp.serviceManager.contents.rename(...paths).then(() => {}),
      [from, to],
    );
  /** Reloads the page once `action` has led to a stored workspace that holds all of `patterns`. */
  const reloadAfter = async (action, ...patterns) => {
    const { page } = session;
    const isStored = (request) =>
      request.method() === "PUT" &&
      request.url().includes("workspaces") &&
      patterns.every((pattern) => pattern.test(request.postData()));
    const stored = page.waitForResponse((response) => isStored(response.request()));
    await action();
    await stored;
    await page.reload();
    await waitForApp(page);
  };

  test("a text file is settled by its controls, and Save takes a gap value that was only typed", async () => {
    const { page, panel } = session;
    const rows = Array.from(
      { length: 100_000 },
      (_, i) => `01/02/${2000 + (i % 20)};${i === 40 ? "ND" : i % 5 ? "10,0" : "-999,0"}`,
    );
    writeFileSync(session.disk("gauge.csv"), ["date;flow", ...rows].join("\n"));
    await panel.execute("nanvolve:open", { path: "gauge.csv" });
    await panel.reach("unsettled");
    expect(await panel.root.locator(".nv-Lines").innerText()).toContain("01/02/2001;10,0");
    for (const control of [{ "Gap values": "ND" }, { "Date order": "Day, month, year" }]) {
      expect(await panel.alert.innerText()).not.toContain("pass ");
      await panel.set(control);
      await panel.root.locator('[data-status="opening"]').waitFor({ state: "detached" });
    }
    await panel.ready();
    await panel.set({ "Along x": "Row number", Gaps: "Fill", "Save as": "my own name.npy" });
    await panel.field("Gap values").fill("ND; -999,0");
    // As by a shortcut, which leaves the focus in the field.
    await panel.execute("nanvolve:save");
    expectClose(
      read(session.disk("my own name.npy")),
      arrayOf([100_000], () => 10),
      1e-9,
    );

    await reloadAfter(() => panel.set({ "Save as": "second.npy" }), /second\.npy/);
    await panel.ready();
    session.disk("results/any");
    await panel.button("Choose another folder").click();
    await page.locator(".jp-Dialog .jp-DirListing-item", { hasText: "results" }).click();
    await page.locator(".jp-Dialog .jp-mod-accept").click();
    await panel.root.getByText("in /results").waitFor();
    await panel.field("Save as").press("Enter");
    await panel.root.getByText("Saved results/second.npy").waitFor();
  });

  test("it follows renamed files and folders, says when the source has changed, and remembers one that failed", async () => {
    const { page, panel } = session;
    write(
      session.disk("old/a.npy"),
      arrayOf([6, 7], (i) => i),
    );
    writeNotebook(session.disk("old/notes.ipynb"), ["const ramp = [1, 2, 3];"]);
    await openNotebook(session, "old/notes.ipynb");
    await panel.open("old/a.npy");
    await rename("old/a.npy", "old/b.npy");
    await rename("old", "new");
    await panel.save();
    expect(existsSync(session.disk("new/b-smoothed.npy"))).toBe(true);
    expect((await insertCode(session)).source).toContain('read("b.npy")');

    await panel.set({ "Save as": "b.npy" });
    await panel.button("Save").click();
    expect(await page.locator(".jp-Dialog").innerText()).toContain("b.npy is the original");
    await page.locator(".jp-Dialog .jp-mod-reject").click();
    write(
      session.disk("new/b.npy"),
      arrayOf([8, 9], (i) => i),
      { overwrite: true },
    );
    await panel.button("Insert code").click();
    await panel.alert.getByText("has changed on disk").waitFor();
    await panel.button("Read again").click();
    await panel.root.getByText("8 × 9").waitFor();
    expect(await panel.root.locator(".nv-Message").count()).toBe(0);

    await page.evaluate(() => window.jupyterapp.shell.currentWidget.context.save());
    await panel.set({ "Save as": "collapsed.npy" });
    await reloadAfter(() => page.locator(TAB).click(), /collapsed\.npy/, /"right":\{"collapsed":true/);
    expect(await page.evaluate(() => window.jupyterapp.commands.isEnabled("nanvolve:save"))).toBe(true);
    await panel.execute("nanvolve:save");
    expect(read(session.disk("new/collapsed.npy")).shape).toEqual([8, 9]);

    await reloadAfter(() => page.locator(TAB).click(), /"right":\{"collapsed":true/);
    renameSync(session.disk("new/b.npy"), session.disk("new/away.npy"));
    await panel.execute("nanvolve:show");
    await eventually(() => panel.root.evaluate((root) => root.contains(document.activeElement))).toBe(true);
    await panel.alert.getByText("The file is not there").waitFor();
    renameSync(session.disk("new/away.npy"), session.disk("new/b.npy"));
    await panel.button("Retry").click();
    await panel.ready();
    expect(await panel.alert.count()).toBe(0);
    // JupyterLab looks for its recent files under their old names.
    expect(session.errors.splice(0).filter((error) => !/contents\/old(\/notes\.ipynb)?\?/.test(error))).toEqual([]);
  });

  test("an empty file, a deleted folder and a Zarr 2 store each get somewhere", async () => {
    const { panel } = session;
    writeFileSync(session.disk("empty.fits"), "");
    await panel.execute("nanvolve:open", { path: "empty.fits" });
    await panel.alert.getByText("It is empty; if it is still being written").waitFor();
    write(
      session.disk("doomed/store.zarr"),
      arrayOf([6, 7], (i) => i),
      { format: "zarr2" },
    );
    await panel.open("doomed/store.zarr");
    rmSync(session.disk("doomed"), { recursive: true });
    await panel.button("Save").click();
    await panel.alert.getByText("The folder is no longer there").waitFor();
    expect(session.errors.splice(0).filter((error) => !error.includes("contents/doomed"))).toEqual([]);
  });

  test("no cell is given that would differ, fail or overwrite, as variables change, notebooks move and kernels work", async () => {
    const { page, panel } = session;
    const execute = (code, waits = true) =>
      page.evaluate(
        async ([source, isAwaited]) => {
          const { kernel } = window.jupyterapp.shell.currentWidget.sessionContext.session;
          const { done } = kernel.requestExecute({ code: source });
          if (isAwaited) await done;
          while (kernel.status !== (isAwaited ? "idle" : "busy")) await new Promise(requestAnimationFrame);
        },
        [code, waits],
      );
    write(
      session.disk("here/ramp.nc"),
      arrayOf([9], (i) => i),
    );
    writePythonNotebook(session.disk("here/work.ipynb"), "");
    await openNotebook(session, "here/work.ipynb");
    await execute("import numpy, os, time\nramp = numpy.arange(9.0)\ndata = 'mine'");
    await panel.button("Variable…").click();
    await page.locator(".jp-Dialog input").fill("ramp");
    await page.locator(".jp-Dialog .jp-mod-accept").click();
    await panel.ready();
    await execute("ramp[4] = 50");
    await panel.button("Insert code").click();
    await panel.alert.getByText("ramp has changed since it was read").waitFor();

    await panel.open("here/ramp.nc");
    await execute("while not os.path.exists('done'): time.sleep(0.05)", false);
    expect((await insertCode(session)).source).toMatch(/^data_\w+ = xarray/m);
    writeFileSync(session.disk("here/done"), "");
    await rename("here/work.ipynb", "work.ipynb");
    await execute("pass");
    await panel.button("Insert code").click();
    await panel.alert.getByText("works in another folder").waitFor();
    await page.evaluate(() => window.jupyterapp.shell.currentWidget.sessionContext.shutdown());
    expect(session.errors.splice(0).filter((error) => !error.includes("here/work.ipynb"))).toEqual([]);
  });

  test("a file at the root of another drive opens through a blob: URL, and is saved there", async () => {
    const { page, panel } = session;
    write(
      session.disk("root.npy"),
      arrayOf([6, 7], (i) => i),
    );
    await page.evaluate(() => {
      const { contents } = window.jupyterapp.serviceManager;
      const own = contents.defaultDrive;
      const drive = new own.constructor({ name: "Other", serverSettings: contents.serverSettings });
      drive.getDownloadUrl = async (path) =>
        URL.createObjectURL(await (await fetch(await own.getDownloadUrl(path))).blob());
      contents.addDrive(drive);
    });
    await panel.open("Other:root.npy");
    await panel.save();
    expect(await panel.root.innerText()).toContain("Saved Other:/root-smoothed.npy");
    expect(read(session.disk("root-smoothed.npy")).shape).toEqual([6, 7]);
  });
});
