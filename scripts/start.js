// `npm start [-- JUPYTERLAB ARGUMENTS]`: the set-up, then JupyterLab on the first tutorial.
import { join } from "node:path";
import { startServer } from "./jupyter/server.js";
import { main } from "./setup/commands.js";
import { setUp } from "./setup/index.js";
import { cache, root } from "./setup/paths.js";

const FIRST_TUTORIAL = "lab/tree/01-first-steps.ipynb";

// With no display, Python's search for a browser would take over the terminal with a text-mode one.
const hasDisplay = process.platform !== "linux" || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

await main(async () => {
  setUp();
  console.error("nanvolve: Starting JupyterLab ...");
  const stopper = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => stopper.abort());
  const server = await startServer({
    folder: join(root, "notebooks"),
    home: join(cache, "jupyter"),
    args: [
      `--LabApp.default_url=/${FIRST_TUTORIAL}`,
      ...(hasDisplay ? [] : ["--no-browser"]),
      ...process.argv.slice(2),
    ],
    signal: stopper.signal,
    onLog: (text) => process.stderr.write(text),
  });
  console.log(
    `\nJupyterLab is running; Ctrl-C stops it. The first tutorial is at\n\n  ${server.link(FIRST_TUTORIAL)}\n`,
  );
  process.exitCode = await server.exited;
});
