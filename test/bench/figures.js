// The time and size of figures of large arrays, in the real kernel, and the time of the panel's specification.
// Usage: npm run setup && node test/bench/figures.js
import { compareSpec } from "nanvolve";
import { startKernel } from "../../scripts/jupyter/kernel.js";
import { createScratch } from "../support/scratch.js";

const RUNS = 5;

/** Noise with 1% gaps, which is the worst case for size: it does not compress. It is also sent to the kernel as text. */
function noise(shape) {
  const data = new Float64Array(shape.reduce((size, length) => size * length));
  for (let i = 0; i < data.length; i++) data[i] = Math.random() < 0.01 ? NaN : Math.random();
  return { data, shape };
}

const median = (times) => Math.round(times.toSorted((a, b) => a - b)[times.length >> 1]);

/** The first figure of a kernel also loads Vega, so each shape gets a kernel of its own. */
async function inKernel(shape, folder) {
  const kernel = await startKernel(folder);
  try {
    await kernel.run(
      `import { compare } from "nanvolve"; ${noise}; const [a, b] = [noise([${shape}]), noise([${shape}])];`,
    );
    const times = [];
    let bytes;
    for (let run = 0; run <= RUNS; run++) {
      const { status, stdout, stderr, displays } = await kernel.run(
        "{ const start = performance.now(); await compare(a, b); console.log(String(performance.now() - start)); }",
      );
      if (status !== "ok") throw new Error(stderr);
      times.push(Number(stdout));
      bytes = JSON.stringify(displays[0]).length;
    }
    return { "first (ms)": Math.round(times[0]), "later (ms)": median(times.slice(1)), kB: Math.round(bytes / 1000) };
  } finally {
    await kernel.stop();
  }
}

function specOnly(options) {
  const [before, after] = [noise([1024, 1024]), noise([1024, 1024])];
  const times = Array.from({ length: 2 * RUNS }, () => {
    const start = performance.now();
    compareSpec(before, after, options);
    return performance.now() - start;
  });
  const kB = Math.round(JSON.stringify(compareSpec(before, after, options)).length / 1000);
  return { "first (ms)": Math.round(times[0]), "later (ms)": median(times.slice(1)), kB };
}

const scratch = createScratch();
try {
  console.table({
    "compare, 4096²": await inKernel([4096, 4096], scratch.folder),
    "compare, 10M samples": await inKernel([10_000_000], scratch.folder),
    "compareSpec, 1024², side panel": specOnly({ width: 230, compact: true, panels: ["before", "after"] }),
    "compareSpec, 1024², large view": specOnly({ width: 900, height: 600 }),
  });
} finally {
  scratch.remove();
}
