// The commands and their help. Each loads what it needs when it runs, so that `--help` is quick.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { addFlags, READ_FLAGS, SMOOTH_FLAGS, TARGET_FLAGS } from "./flags.js";
import { installKernel, type Kernelspecs } from "./install-kernel.js";
import { complain, messageOf } from "./messages.js";

const EXAMPLES = {
  smooth: `
  nanvolve smooth map.fits --beam 60arcsec --out map-60.fits --plot map-60.png
  nanvolve smooth *.fits --beam common --out-dir common/
  nanvolve smooth sst.nc --variable sst --fwhm 300km --gaps barrier --out sst.zarr
  nanvolve smooth cube.fits --fwhm 0.5km/s --out smooth.fits --dry-run`,
  info: `
  nanvolve info cube.fits
  nanvolve info sst.nc --variable sst --json`,
};

export async function runProgram(args: string[], kernelspecs: Kernelspecs): Promise<number> {
  // A reader that has seen enough, as head has, is no failure.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  let status = 0;
  const program = new Command("nanvolve")
    .description("Smooths data that has gaps, in its own units.")
    .version(createRequire(import.meta.url)("nanvolve/package.json").version)
    .addHelpText("after", `\nExamples:${EXAMPLES.smooth}${EXAMPLES.info}`)
    .configureOutput({ outputError: (text) => complain(reworded(text)) })
    .showHelpAfterError("\nUsage: nanvolve smooth | info | install-kernel; add --help for the flags and examples")
    .exitOverride();

  const smooth = program
    .command("smooth")
    .description("smooth files of any size, or take them to a target resolution")
    .argument("<files...>", "FITS, NetCDF, HDF5, Zarr, GeoTIFF, .npy or text")
    .optionsGroup("Output:")
    .option("--out <file>", "the result, in the format of its extension")
    .option("--out-dir <folder>", "a folder for the results, which keep their names")
    .option("--format <format>", "fits, netcdf, netcdf3, zarr, zarr2, zarr3, tiff, npy, csv, tsv or ecsv")
    .option("--plot <file>", "a figure of before and after, .png or .svg; with --out-dir, just png or svg")
    .option("--overwrite", "replace results that exist")
    .option("--skip-existing", "pass over files whose result exists, to resume a batch")
    .option("--dry-run", "show the kernel, the blocks and the result's size, and write nothing");
  addFlags(smooth.optionsGroup("Smoothing:"), SMOOTH_FLAGS);
  addFlags(smooth.optionsGroup("To a target resolution:"), TARGET_FLAGS);
  addFlags(smooth.optionsGroup("Reading:"), READ_FLAGS)
    .addHelpText("after", `\nExamples:${EXAMPLES.smooth}`)
    .action(async (files, flags) => {
      status = await (await import("./smooth.js")).smoothFiles(files, flags);
    });

  const info = program
    .command("info")
    .description("show what files hold: shape, axes, beam, gaps, and HDUs, variables or columns")
    .argument("<files...>", "the files")
    .option("--json", "print one line of JSON for each file");
  addFlags(info.optionsGroup("Reading:"), READ_FLAGS)
    .addHelpText("after", `\nExamples:${EXAMPLES.info}`)
    .action(async (files, flags) => {
      status = (await import("./info.js")).showFiles(files, flags);
    });

  program
    .command("install-kernel")
    .description("register the TypeScript kernel with your Jupyter")
    .option("--prefix <folder>", "register it in that Python environment only, not for the whole user account")
    .option("--replace", 'replace a kernel named "tslab" that something else installed')
    .action((flags) => installKernel(flags, kernelspecs));

  try {
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    complain(messageOf(error));
    return 1;
  }
}

function reworded(parserError: string): string {
  return parserError
    .trim()
    .replace(/^error: /, "")
    .replace(/^unknown command '(.*)'/, 'there is no command "$1"')
    .replace(/^unknown option/, "Unknown option");
}
