import { readFileSync, writeFileSync } from "node:fs";
import { write } from "nanvolve";
import { expect, test } from "vitest";
import { describeInBrowser } from "../support/gates.js";
import { simulatedMap } from "../support/panel.js";
import { eventually, PARKES, pixelsOf, usePanel } from "./session.js";

describeInBrowser("the panel when things go wrong", () => {
  const session = usePanel();
  const expectAlert = (text) =>
    eventually(() => session.panel.alert.allInnerTexts()).toContainEqual(expect.stringContaining(text));

  test("a bad file, an invalid kernel and a failed save each give a message, and the last good figure stays", async () => {
    const { panel, errors } = session;
    writeFileSync(session.disk("cut.fits"), readFileSync(session.disk(PARKES)).subarray(0, 50_000));
    await panel.open(PARKES);
    const good = await pixelsOf(panel.figure);

    await panel.execute("nanvolve:open", { path: "cut.fits" });
    await expectAlert("Could not open cut.fits");
    await panel.execute("nanvolve:open", { path: "absent.fits" });
    await expectAlert("The file is not there");
    expect(await panel.root.locator(".nv-Facts-name").innerText()).toBe("parkes-1904-66.fits");
    await panel.button("Dismiss").click();

    await panel.field("FWHM").fill("");
    await panel.field("FWHM").pressSequentially("1,500");
    await expectAlert("FWHM is not plainly a number");
    await panel.field("FWHM").press("Backspace");
    await panel.field("FWHM").blur();
    await eventually(() => panel.field("FWHM").inputValue()).toBe("1.5");
    await panel.ready();
    await panel.button("Reset the controls").click();
    await eventually(() => pixelsOf(panel.figure)).toBe(good);

    await panel.set({ FWHM: -1 });
    await expectAlert("FWHM must be above 0");
    expect(await panel.button("Save").isDisabled()).toBe(true);
    expect(await pixelsOf(panel.figure)).toBe(good);
    await panel.set({ Kernel: "Typed matrix", Matrix: "1 2\n3" });
    await expectAlert("Row 2 of the matrix");

    await panel.button("Reset the controls").click();
    await panel.ready();
    expect(await panel.alert.count()).toBe(0);
    await panel.set({ "Save as": "result.txt" });
    await panel.button("Save").click();
    await expectAlert("must end in .fits");
    expect(errors).toEqual([]);
    // No file system takes so long a name. The browser logs the server's refusal by itself.
    await panel.set({ "Save as": `${"x".repeat(300)}.fits` });
    await panel.button("Save").click();
    await expectAlert("Could not save. The server refused the file");
    expect(errors.splice(0).filter((error) => !error.includes("Failed to load resource"))).toEqual([]);
    expect(await pixelsOf(panel.figure)).toBe(good);
    await panel.save("result.fits");
  });

  test.for([
    [
      "crashes",
      () => {
        self.onmessage = () => {
          throw new Error("simulated crash");
        };
      },
    ],
    ["vanishes", () => void setTimeout(() => self.close())],
  ])("a worker that %s gives a message, and Retry carries on in a new one", async ([, harm]) => {
    const { page, panel, errors } = session;
    await panel.open(PARKES);
    const good = await pixelsOf(panel.figure);
    await page
      .workers()
      .find((worker) => worker.url().includes("nanvolve-panel"))
      .evaluate(harm);
    await panel.set({ FWHM: 40 });
    await expectAlert("The background worker stopped");
    expect(await pixelsOf(panel.figure)).toBe(good);
    await panel.button("Retry").click();
    await panel.ready();
    await eventually(() => pixelsOf(panel.figure)).not.toBe(good);
    errors.splice(0, errors.length, ...errors.filter((error) => !error.includes("simulated crash")));
  });

  test("a long run shows progress and can be cancelled, and a newer setting replaces it unseen", async () => {
    const { panel } = session;
    write(session.disk("large.npy"), simulatedMap(3000));
    await panel.open("large.npy");
    const first = await pixelsOf(panel.figure);
    await panel.figure.evaluate((figure) => {
      window.shown = [];
      const note = () => window.shown.push(figure.querySelector("canvas").toDataURL());
      new MutationObserver(note).observe(figure, { childList: true });
    });

    await panel.set({ Kernel: "Running window", Statistic: "Median" });
    await panel.ready();
    // So wide a median takes seconds.
    await panel.set({ Width: 201 });
    await panel.pressOnProgress(".nv-Status button");
    await panel.reach("cancelled");
    const outdated = await pixelsOf(panel.figure);
    await panel.button("Run").click();
    await eventually(() => pixelsOf(panel.figure)).not.toBe(outdated);
    await panel.figure.evaluate(() => window.shown.splice(0));
    await panel.set({ Width: 203 });
    await panel.pressOnProgress('[aria-label="Reset the controls"]');
    await panel.ready();
    await eventually(() => panel.figure.evaluate(() => window.shown)).toEqual([first]);
  });
});
