import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { executeNotebook, textOf } from "../../scripts/jupyter/notebook.js";
import { streamText } from "../../scripts/jupyter/outputs.js";
import { root } from "../../scripts/setup/paths.js";
import { useKernel } from "../support/kernel.js";
import { FINDINGS } from "./findings.js";

const FOLDER = join(root, "notebooks");
const NAMES = readdirSync(FOLDER).filter((name) => /^\d\d-.*\.ipynb$/.test(name));
const PNG_SIGNATURE = "iVBORw0KGg";

const outputsOf = (notebook) => notebook.cells.flatMap((cell) => cell.outputs ?? []);
const figuresOf = (notebook) => outputsOf(notebook).flatMap((output) => output.data ?? []);

/** What each cell printed, and where it drew a figure. Of a timed cell, only the words count. */
function transcriptOf(notebook) {
  return notebook.cells.map((cell) => {
    const text = (cell.outputs ?? []).map((output) => textOf(output.text ?? "[figure]")).join("\n");
    return cell.metadata.tags?.includes("timed") ? text.replace(/[\d.]+/g, "#") : text;
  });
}

test("every tutorial has its findings checked", () => {
  expect(NAMES).toEqual(Object.keys(FINDINGS));
});

describe.each(NAMES)("%s", (name) => {
  const text = readFileSync(join(FOLDER, name), "utf8");
  const saved = JSON.parse(text);
  const session = useKernel(saved.metadata.kernelspec.name);
  let executed;
  beforeAll(async () => {
    executed = await executeNotebook(saved, session.kernel);
  });

  test("finds what its text says that it finds", () => {
    FINDINGS[name](streamText(outputsOf(executed), "stdout"));
  });

  test("draws each figure as Vega-Lite, with a PNG beside it", () => {
    expect(figuresOf(executed).length).toBeGreaterThan(0);
    for (const figure of figuresOf(executed)) {
      expect(figure["application/vnd.vegalite.v5+json"].$schema).toContain("vega-lite/v5");
      expect(figure["image/png"].slice(0, PNG_SIGNATURE.length)).toBe(PNG_SIGNATURE);
    }
  });

  test("is saved with today's outputs (if not, run `npm run notebooks`)", () => {
    expect(transcriptOf(saved)).toEqual(transcriptOf(executed));
  });

  test("is small, has its pictures for GitHub, and ends with something to try", () => {
    expect(text.length).toBeLessThan(400_000);
    expect(figuresOf(saved).map((figure) => "image/png" in figure)).toEqual(figuresOf(executed).map(() => true));
    expect(textOf(saved.cells.at(-1).source)).toContain("## Try this");
  });
});
