import { delimiter, dirname, join } from "node:path";

/**
 * Environment variables under which Jupyter keeps all its state in `home`, so that it neither reads nor changes the
 * settings, kernels and extensions of the user's own Jupyter.
 */
export function jupyterEnvironment(python, home, base = process.env) {
  const inherited = Object.entries(base).filter(([name]) => !name.startsWith("JUPYTER"));
  const path = Object.keys(base).find((name) => name.toUpperCase() === "PATH") ?? "PATH";
  return {
    ...Object.fromEntries(inherited),
    [path]: `${dirname(python)}${delimiter}${base[path]}`,
    JUPYTER_CONFIG_DIR: join(home, "config"),
    JUPYTER_DATA_DIR: join(home, "data"),
    JUPYTER_RUNTIME_DIR: join(home, "runtime"),
    IPYTHONDIR: join(home, "ipython"),
  };
}
