// `npm run check:installs`: each way of installing nanvolve outside the checkout, followed by the main job.
// The install from git takes the last commit; the others take the working tree.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { main } from "../../scripts/setup/commands.js";
import { setUp } from "../../scripts/setup/index.js";
import { root } from "../../scripts/setup/paths.js";
import { checkNodeProject, pack } from "./node-project.js";
import { checkPythonWheel } from "./python-wheel.js";
import { check, inTemporaryFolder } from "./tools.js";

await main(() =>
  inTemporaryFolder(async (scratch) => {
    setUp();
    // These load npm packages, which a fresh clone has only now.
    const { checkKernel, checkWheel, installJupyterLab } = await import("./own-jupyter.js");
    const { checkWebPage } = await import("./web-page.js");
    const project = join(scratch, "from-tarball");

    await check("the tarball", () => checkNodeProject(project, pack(".", scratch)));
    await check("git", () => checkNodeProject(join(scratch, "from-git"), `git+${pathToFileURL(root)}`));
    const libraries = ["packages/core", "packages/io"].map((folder) => pack(folder, scratch));
    await check("core and io in a web page", () => checkWebPage(join(scratch, "page"), libraries));
    const python = installJupyterLab(join(scratch, "venv"));
    await check("the panel's wheel, with no Node", () => checkWheel(python, join(scratch, "wheel")));
    await check("the Python package's wheel, with no Node", () =>
      checkPythonWheel(python, join(scratch, "python-wheel")),
    );
    await check("install-kernel and the README's example", () => checkKernel(python, project));
  }),
);
