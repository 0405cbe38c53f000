// An esbuild plugin. What a source file named *.bundled.ts re-exports is tree-shaken, minified and inlined, under the
// licence of each package it came from. It is for libraries that a synchronous function needs, but that are slow to import.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

/** The notice of the package in `folder`, as a comment that bundlers keep. */
function notice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file, so it cannot be inlined`);
  return `/*! ${name} ${version}\n${readFileSync(join(folder, licence), "utf8").trim()}\n*/\n`;
}

export const inlineLibraries = {
  name: "inline-libraries",
  setup(outer) {
    outer.onLoad({ filter: /\.bundled\.ts$/ }, async ({ path }) => {
      const folder = dirname(path);
      const { outputFiles, metafile } = await build({
        absWorkingDir: folder,
        entryPoints: [path],
        // ml-matrix exports a CommonJS build, which cannot be tree-shaken; its sources can.
        alias: { "ml-matrix": join(dirname(createRequire(path).resolve("ml-matrix")), "src/index.js") },
        bundle: true,
        minify: true,
        format: "esm",
        target: "es2022",
        write: false,
        metafile: true,
      });
      const used = Object.keys(Object.values(metafile.outputs)[0].inputs);
      const packages = new Set(used.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
      return { contents: [...packages].map((found) => notice(join(folder, found))).join("") + outputFiles[0].text };
    });
  },
};
