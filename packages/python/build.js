// Writes what the wheel holds besides Python's source: the engine's two scripts, the typed keywords, and the licences.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { noticesOf } from "../../scripts/notices.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const generated = join(here, "nanvolve/generated");
const common = { absWorkingDir: here, bundle: true, logLevel: "warning" };

const { metafile } = await build({
  ...common,
  entryPoints: { bundle: "src/index.ts", figures: "src/figures.ts" },
  outdir: generated,
  format: "iife",
  globalName: "nanvolve",
  platform: "browser",
  target: "esnext",
  loader: { ".ttf": "binary", ".wasm": "binary" },
  // Only a worker is found by this address, and none is started here.
  define: { "import.meta.url": "undefined" },
  metafile: true,
});

const { outputFiles } = await build({ ...common, entryPoints: ["src/keywords.ts"], format: "esm", write: false });
const { keywordsSource } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
writeFileSync(join(generated, "options.py"), keywordsSource());
writeFileSync(join(generated, "__init__.py"), "");

copyFileSync(join(here, "../../LICENSE"), join(generated, "LICENSE"));
const font = readFileSync(new URL(import.meta.resolve("@expo-google-fonts/arimo/LICENSE_FONT")), "utf8");
writeFileSync(join(generated, "NOTICES"), noticesOf(here, Object.keys(metafile.inputs)) + font);
