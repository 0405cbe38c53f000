// The rules for imports, type imports included. scripts/check-layers.js applies them, as part of `npm run lint`.

/**
 * Each package's folders under src/, top layer first. "." is the entry files. A folder may import from the layers below
 * it and, short of a cycle, from its own. A subfolder that is not named belongs to its parent's layer.
 */
const LAYERS = {
  core: [
    ".",
    "blocks",
    "compat fitting varconvolve",
    "calls",
    "smooth",
    "variance",
    "models kernels convolve",
    "grids",
    "labels",
    "noise",
    "engine/run",
    "engine/tile",
    "engine/methods",
    "engine/backends",
    "engine/backends/wasm engine/backends/javascript",
    "engine/backends/common",
    "engine/plan",
    "engine/problem",
    "engine/caches",
    "arrays",
    "validation generated installation",
  ],
  io: [
    ".",
    "blocks",
    "disk objects",
    "whole",
    "reading writing",
    "fits npy text pictures tiff netcdf zarr",
    "cf",
    "tables bytes",
    "contents validation libraries generated",
  ],
  display: [".", "notebook", "render", "series image", "frame", "input libraries"],
  labextension: [".", "plugin", "view jupyter", "state", "worker", "model"],
};

function layerRules(name, table) {
  const src = `^packages/${name}/src/`;
  const layers = table.map((layer) => layer.split(" "));
  const folders = layers.flat();
  const filesOf = (folder) => {
    if (folder === ".") return `${src}[^/]+$`;
    const named = folders.filter((other) => other.startsWith(`${folder}/`));
    return `${src}${named.map((other) => `(?!${other}/)`).join("")}${folder}/`;
  };
  const downward = layers.slice(1).map((layer, above) => ({
    name: `${name}-imports-downward`,
    comment: "A folder may not import from a higher layer. The order is in .dependency-cruiser.js.",
    from: { path: layer.map(filesOf) },
    to: { path: layers.flatMap((other, index) => (index <= above ? other.map(filesOf) : [])) },
  }));
  const placed = {
    name: `${name}-folder-has-a-layer`,
    comment: "Give the imported file's folder a layer in .dependency-cruiser.js.",
    from: {},
    to: { path: src, pathNot: folders.map(filesOf) },
  };
  return [...downward, placed];
}

export default {
  forbidden: [
    { name: "no-module-cycle", comment: "Move what both need to a file below.", from: {}, to: { circular: true } },
    ...Object.entries(LAYERS).flatMap(([name, table]) => layerRules(name, table)),
  ].map((rule) => ({ ...rule, severity: "error" })),
  options: { includeOnly: "^packages/[^/]+/src/", tsPreCompilationDeps: true },
};
