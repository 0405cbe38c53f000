// The cells that list a Python notebook's arrays and copy one out. They carry the Python package's own adapters, so the
// kernel needs NumPy alone, and they leave no name or module behind.
import __init__ from "@nanvolve/python/nanvolve/_objects/__init__.py?raw";
import arrays from "@nanvolve/python/nanvolve/_objects/arrays.py?raw";
import coordinates from "@nanvolve/python/nanvolve/_objects/coordinates.py?raw";
import cubes from "@nanvolve/python/nanvolve/_objects/cubes.py?raw";
import exporting from "@nanvolve/python/nanvolve/_objects/export.py?raw";
import frames from "@nanvolve/python/nanvolve/_objects/frames.py?raw";
import hdus from "@nanvolve/python/nanvolve/_objects/hdus.py?raw";
import nddata from "@nanvolve/python/nanvolve/_objects/nddata.py?raw";
import parts from "@nanvolve/python/nanvolve/_objects/parts.py?raw";
import samples from "@nanvolve/python/nanvolve/_objects/samples.py?raw";
import stores from "@nanvolve/python/nanvolve/_objects/stores.py?raw";
import tables from "@nanvolve/python/nanvolve/_objects/tables.py?raw";
import xarrays from "@nanvolve/python/nanvolve/_objects/xarrays.py?raw";

export const MIME_TYPE = "application/vnd.nanvolve.variable";

/** The value travels in one message, which the page has to parse. */
export const MAX_MEBIBYTES = 160;

/** The source of each module, by its name. */
export const MODULES = {
  ...{ __init__, arrays, coordinates, cubes, export: exporting, frames, hdus },
  ...{ nddata, parts, samples, stores, tables, xarrays },
};

/** Imports the modules as a package, calls one function of `export`, and forgets them again. */
const PROGRAM = `
import importlib, importlib.machinery, sys
from IPython.display import display
class Importer:
    def find_spec(self, name, path=None, target=None):
        if name.split(".")[0] == "_nanvolve_panel":
            return importlib.machinery.ModuleSpec(name, self, is_package="." not in name)
    def create_module(self, spec):
        return None
    def exec_module(self, module):
        exec(modules[module.__name__.partition(".")[2] or "__init__"], vars(module))
importer = Importer()
sys.meta_path.insert(0, importer)
try:
    display({"${MIME_TYPE}": getattr(importlib.import_module("_nanvolve_panel.export"), function)(*arguments)}, raw=True)
finally:
    sys.meta_path.remove(importer)
    for name in [name for name in sys.modules if importer.find_spec(name)]:
        del sys.modules[name]
`;

function cellOf(name: string, ...given: string[]): string {
  const scope = `{"function": "${name}", "arguments": [${given.join(", ")}], "modules": ${JSON.stringify(MODULES)}}`;
  return `__import__("builtins").exec(${JSON.stringify(PROGRAM)}, ${scope})`;
}

export const pythonListCell = () => cellOf("names_in", '__import__("builtins").globals()');

export const pythonExportCell = (name: string) => cellOf("exported", name, String(MAX_MEBIBYTES));
