// `npm run notebooks [-- NAME ...]`: runs the tutorials in the real kernel and saves them with their outputs.
// With names, such as 01, it takes only the notebooks whose file names start with one.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { KERNEL_NAME } from "../bin/kernelspec.js";
import { startKernel } from "./jupyter/kernel.js";
import { executeNotebook, textOf } from "./jupyter/notebook.js";
import { main, ScriptError } from "./setup/commands.js";
import { setUp } from "./setup/index.js";
import { root } from "./setup/paths.js";

const FOLDER = join(root, "notebooks");

/** The least memory that Binder gives a session. */
const MEMORY_LIMIT_MB = 1000;

/** For each kernel, a notebook's metadata, and the code that prints the kernel's peak memory in kilobytes. */
const KERNELS = {
  [KERNEL_NAME]: {
    metadata: {
      kernelspec: { display_name: "TypeScript", language: "typescript", name: KERNEL_NAME },
      language_info: { file_extension: ".ts", mimetype: "text/typescript", name: "typescript" },
    },
    peak: "process.resourceUsage().maxRSS",
  },
  python3: {
    metadata: { kernelspec: { display_name: "Python 3", language: "python", name: "python3" } },
    peak: "import resource, sys; print(resource.getrusage(0).ru_maxrss / (1000 if sys.platform == 'darwin' else 1))",
  },
};

const linesOf = (stored) => textOf(stored).match(/[^\n]*\n|[^\n]+/g) ?? [];

/** A figure keeps its picture, which is what GitHub shows. Its larger, interactive form returns when the cell is run. */
function storedOutput(output) {
  if (output.output_type === "stream") return { ...output, text: linesOf(output.text) };
  const data = Object.entries(output.data).filter(([type]) => !type.startsWith("application/vnd.vegalite"));
  return { ...output, data: Object.fromEntries(data) };
}

function storedCell(cell) {
  const metadata = cell.metadata.tags?.length ? { tags: cell.metadata.tags } : {};
  return { ...cell, metadata, outputs: cell.outputs?.map(storedOutput), source: linesOf(cell.source) };
}

async function regenerate(name) {
  const path = join(FOLDER, name);
  const saved = JSON.parse(readFileSync(path, "utf8"));
  const { metadata, peak } = KERNELS[saved.metadata.kernelspec.name];
  const kernel = await startKernel(FOLDER, { name: metadata.kernelspec.name });
  try {
    const notebook = await executeNotebook(saved, kernel).catch((error) => {
      throw new ScriptError(`${name}: ${error.message}`);
    });
    const peakMb = Math.round(Number((await kernel.run(peak)).stdout) / 1000);
    if (!(peakMb < MEMORY_LIMIT_MB)) {
      throw new ScriptError(
        `${name} took ${peakMb} MB; a tutorial must stay under ${MEMORY_LIMIT_MB} MB to run on Binder`,
      );
    }
    const text = `${JSON.stringify({ ...notebook, cells: notebook.cells.map(storedCell), metadata }, null, 1)}\n`;
    writeFileSync(path, text);
    console.log(`${name}: ${Math.round(text.length / 1000)} kB saved, ${peakMb} MB of memory at the peak`);
  } finally {
    await kernel.stop();
  }
}

await main(async () => {
  const starts = process.argv.slice(2);
  const all = readdirSync(FOLDER).filter((name) => /^\d\d-.*\.ipynb$/.test(name));
  const chosen = all.filter((name) => starts.length === 0 || starts.some((start) => name.startsWith(start)));
  if (chosen.length === 0)
    throw new ScriptError(`no tutorial starts with ${starts.join(" or ")}; they are ${all.join(", ")}`);
  setUp();
  for (const name of chosen) await regenerate(name);
});
