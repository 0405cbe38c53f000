// Finds a package's dependencies and worker files under Node, whether it runs from where it is installed or from a bundle.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

export interface Loader {
  /** Loads one of the package's dependencies, or a module of Node's. */
  // biome-ignore lint/suspicious/noExplicitAny: as for `require`
  (name: string): any;
  resolve(name: string): string;
  /** The path of one of the package's built files. */
  built(file: string): string;
}

/** Nothing is looked for until it is needed. A bundler that makes CommonJS leaves `url`, the caller's `import.meta.url`, undefined. */
export function loaderFor(name: string, url: string | undefined): Loader {
  const here = () => createRequire(url ?? __filename);
  let found: string | undefined;
  const manifest = () => (found ??= manifestOf(name, [here(), createRequire(join(process.cwd(), "index.js"))]));
  const load = (wanted: string) => (wanted.startsWith("node:") ? here() : createRequire(manifest()))(wanted);
  return Object.assign(load, {
    resolve: (wanted: string) => createRequire(manifest()).resolve(wanted),
    built: (file: string) => join(dirname(manifest()), "dist", file),
  });
}

/** The package is installed by itself, or inside nanvolve. */
function manifestOf(name: string, places: NodeJS.Require[]): string {
  const ways = places.flatMap((place) => [() => place, () => createRequire(place.resolve("nanvolve/package.json"))]);
  for (const way of ways) {
    try {
      return way().resolve(`${name}/package.json`);
    } catch {
      // It is not there.
    }
  }
  throw new Error(`this needs files of ${name} that a bundle does not hold; keep nanvolve installed beside the bundle`);
}

export const load = loaderFor("@nanvolve/core", import.meta.url);
