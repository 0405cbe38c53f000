// An esbuild plugin. What a source file named *.bundled.ts re-exports is tree-shaken, minified and inlined, under the
// licence of each package it came from. It is for libraries that a synchronous function needs, but that are slow to import.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

/** The notice of the package in `folder`, as a comment that bundlers keep. */
function notice(folder) {
  const { name, version, license, repository } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((own) => /^licen[cs]e/i.test(own));
  if (!file && !license) throw new Error(`${name} has no licence, so it cannot be bundled`);
  const text = file ? readFileSync(join(folder, file), "utf8") : `${license}; source: ${repository?.url ?? repository}`;
  return `/*! ${name} ${version}\n${text.trim()}\n*/\n`;
}

/** The notices of the packages that these files, named from `folder`, belong to. */
export function noticesOf(folder, files) {
  const packages = new Set(files.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  return [...packages].map((found) => notice(join(folder, found))).join("");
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
      return { contents: noticesOf(folder, used) + outputFiles[0].text };
    });
  },
};
