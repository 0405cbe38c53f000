import { build } from "esbuild";

/** @nanvolve/io as a bundler gives it to a browser. Bundling fails if it needs anything of Node's. */
export async function loadBrowserEntry() {
  const { outputFiles } = await build({
    stdin: { contents: 'export * from "@nanvolve/io";', resolveDir: process.cwd() },
    bundle: true,
    platform: "browser",
    globalName: "io",
    write: false,
    logLevel: "error",
  });
  return new Function(`${outputFiles[0].text}; return io;`)();
}
