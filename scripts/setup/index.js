// Everything that a fresh clone needs. This runs before there is a node_modules, so it imports only from Node itself.
import { buildLibraries, buildPanel, buildPythonBundle, installNpmPackages, requireRecentNode } from "./javascript.js";
import { registerKernel, registerPanel } from "./jupyter.js";
import { venv } from "./paths.js";
import { installOurPythonPackage, installPythonPackages } from "./python.js";

/**
 * @param {object} [options]
 * @param {string} [options.prefix] A Python environment that already has JupyterLab, to use in place of .venv.
 * @param {boolean} [options.tests] Also installs the Python packages that the tests need.
 */
export function setUp({ prefix, tests = false } = {}) {
  requireRecentNode();
  if (!prefix)
    installPythonPackages("binder/requirements.txt", "Installing JupyterLab, pandas, xarray and astropy in .venv");
  if (tests) installPythonPackages("test/requirements.txt", "Installing the tests' Python packages in .venv");
  installNpmPackages();
  registerKernel(prefix ?? venv);
  buildLibraries();
  buildPythonBundle();
  if (!prefix) installOurPythonPackage();
  registerPanel(prefix ?? venv, buildPanel());
}
