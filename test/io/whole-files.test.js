// smoothFile gives back the file that it was given.
import { readFileSync, writeFileSync } from "node:fs";
import { smoothBytes } from "@nanvolve/io/internal";
import { planSmoothFile } from "@nanvolve/io/internal-node";
import fc from "fast-check";
import { inspect, read, smooth, smoothFile, write } from "nanvolve";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
runPeer("whole_forms.py", [file()]);
let count = 0;
async function smoothed(name, options, ending = name.split(".").pop()) {
  const output = file(`out-${count++}.${ending}`);
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  try {
    return { output, ...(await smoothFile(file(name), output, options)), warnings: warn.mock.calls.flat() };
  } finally {
    warn.mockRestore();
  }
}

const KM = { fwhm: "3 km" };
const variables = (...names) => names.map((variable) => ({ variable }));
/** The file and the options; how to read each array that is smoothed; and the parts that a peer finds changed, added and lost. */
const CASES = [
  ["jwst.fits", { fwhm: 3, coverage: true }, [{}], ["ERR,1", "SCI,1"], ["COVERAGE,1"]],
  ["jwst.fits", { fwhm: 3, gaps: "barrier" }, [{}], ["SCI,1"], [], ["ERR,1"]],
  ["chips.fits", { box: 3, gaps: "fill" }, [{}, { hdu: ["SCI", 2] }], ["ERR,1", "ERR,2", "SCI,1", "SCI,2"]],
  ["ccd.fits", { box: 3 }, [{}], ["PRIMARY,1", "UNCERT,1"]],
  ["tess.fits", { box: "0.5 d", clip: 4 }, [{}], ["PDCSAP_FLUX", "PDCSAP_FLUX_ERR"], ["PDCSAP_FLUX_clipped"]],
  ["tess.fits", { box: "0.5 d", variance: false }, [{}], ["PDCSAP_FLUX"], [], ["PDCSAP_FLUX_ERR"]],
  ["one-row.fits", { fwhm: 3 }, [{}], ["FLUX", "ivar"]],
  ["arms.fits", { fwhm: 3, coverage: true }, [{}], ["B_FLUX,1", "B_IVAR,1", "PRIMARY,1"], ["COVERAGE,1"]],
  ["echelle.fits", { fwhm: "4 nm", coverage: true }, [{ row: 0 }, { row: 1 }], ["ERROR", "FLUX"], ["FLUX_coverage"]],
  ["model.nc", KM, variables("t", "sst", "surface/wind"), ["spread", "sst", "surface/wind", "t"]],
  ["model.nc", { box: "2 d" }, variables("t", "sst", "total"), ["spread", "sst", "t", "total"]],
  [
    "classic.nc",
    { ...KM, format: "netcdf3", coverage: true },
    variables("t", "sst"),
    ["spread", "sst", "t"],
    ["sst_coverage", "t_coverage"],
  ],
  ["model2.zarr", KM, variables("t", "sst"), ["spread", "sst", "t"]],
  ["model3.zarr", KM, variables("t", "sst"), ["spread", "sst", "t"]],
  [
    "stations.csv",
    { box: "5 h", by: "station" },
    ["temp", "rain"].map((column) => ({ column, by: "station" })),
    ["rain", "temp", "temp_err"],
    ["temp_correlated:axes=1:step=5:lags="],
  ],
];

describe("with no array named", () => {
  const results = [];
  let differences;
  beforeAll(async () => {
    for (const [name, options] of CASES) results.push(await smoothed(name, { ...options, memory: 3e4 }));
    const scene = await smoothed("scene.tif", { box: 3 });
    const pairs = [...CASES.map(([name], i) => [file(name), results[i].output]), [file("scene.tif"), scene.output]];
    differences = JSON.parse(runPeer("whole_checks.py", [JSON.stringify(pairs)]));
  });

  test.each(CASES.map((own, index) => [own[0], own[1], index]))("%s with %j", (name, options, index) => {
    const [, , arrays, changed, added = [], lost = []] = CASES[index];
    const { output, smoothed: names, leftOut, warnings } = results[index];
    const { by, format, ...smoothing } = options;
    expect(differences[index]).toEqual({ changed, added, lost });
    expect([names.length, leftOut.length]).toEqual([name === "echelle.fits" ? 1 : arrays.length, lost.length]);
    expect(warnings.filter((line) => /output lacks/.test(line))).toHaveLength(lost.length);
    for (const reading of arrays) {
      const [ours, expected] = [read(output, reading), smooth(read(file(name), reading), smoothing)];
      expectClose(ours, expected, 1e-5);
      for (const key of ["variance", "coverage", "clipped"]) {
        expect(key in ours).toBe(key in expected);
        if (expected[key]) expectClose(ours[key], expected[key], 1e-5);
      }
    }
  });

  test("a picture's band of flags is copied", () => {
    expect(differences.at(-1)).toEqual({ changed: ["nir", "red"], added: [], lost: [] });
  });

  test("bytes give the same file as the disk", async () => {
    for (const index of [0, 6, 8]) {
      const [name, options] = CASES[index];
      const { bytes, smoothed: names } = await smoothBytes(readFileSync(file(name)), options);
      const { output, smoothed: expected } = await smoothed(name, options);
      expect([Buffer.from(bytes).equals(readFileSync(output)), names]).toEqual([true, expected]);
    }
    const { bytes } = await smoothBytes(readFileSync(file("model.nc")), KM);
    expect(inspect(bytes).variables).toEqual(inspect(file("model.nc")).variables);
  });

  test("a dry run names what is smoothed and what is copied", () => {
    expect(planSmoothFile(file("jwst.fits"), file("none.fits"), { fwhm: 3 })).toMatchObject({
      smoothed: ["SCI"],
      copied: ["DQ", "VAR_POISSON", "AREA", "ASDF"],
      leftOut: [],
    });
  });

  test("a bare number that is open for a cube is refused, though a map lies beside it", async () => {
    await expect(smoothed("model.nc", { fwhm: 3 })).rejects.toThrow(/axes/);
  });

  test("select cuts every variable", async () => {
    const select = { time: { index: 1 }, x: [2, 9] };
    const { output } = await smoothed("model.nc", { ...KM, select }, "zarr");
    expectClose(
      read(output, { variable: "sst" }),
      smooth(read(file("model.nc"), { variable: "sst", select }), KM),
      1e-9,
    );
    for (const variable of ["hits", "ps"])
      expectClose(read(output, { variable }), read(file("model.nc"), { variable, select }));
  });

  test("another format gets one array, and a line says what it lacks", async () => {
    const { leftOut, warnings } = await smoothed("chips.fits", { box: 3 }, "nc");
    expect([leftOut, warnings]).toEqual([
      ["SCI,2", "ERR,2", "DQ,2"],
      ["nanvolve: the output lacks SCI,2, ERR,2, DQ,2"],
    ]);
  });
});

describe("one array that is named comes with all that it depends on", () => {
  const namesIn = (path) => (inspect(path).variables ?? inspect(path).hdus).map(({ name }) => name).sort();

  test.each([
    ["model.nc", { ...KM, variable: "t" }, "lev ps ptop t time volume x x_bnds y"],
    ["model.nc", { ...KM, variable: "sst" }, "hits qc spread sst time x x_bnds y"],
    ["chips.fits", { box: 3, hdu: ["SCI", 2] }, "DQ ERR SCI"],
  ])("%s with %j", async (name, options, names) => {
    const { output, warnings } = await smoothed(name, options);
    expect([namesIn(output).join(" "), warnings]).toEqual([names, []]);
    expect(read(output).source.errors?.kind).toBe(options.variable === "t" ? undefined : "sigma");
  });
});

describe("a file as a mask or a variance", () => {
  test.each([[{ mask: file("cloud.tif") }], [{ mask: file("qa.tif"), bits: 8 }]])(
    "is read as stored: %j",
    async (options) => {
      const { output } = await smoothed("scene.tif", { box: 3, ...options });
      expect(read(output, { variable: "red" }).data.filter(Number.isNaN)).toHaveLength(39);
    },
  );

  test.each([
    ["scene.tif", { mask: file("qa.tif") }, /mask leaves no valid sample.* bits/],
    ["jwst.fits", { variance: { hdu: "ERR" } }, /holds standard deviations; pass errors: "ERR"/],
    ["stations.csv", { by: "station", errors: "temp_err" }, /cannot be the errors of several arrays/],
  ])("is refused in %s with %j", async (name, options, message) => {
    await expect(smoothed(name, { box: 3, ...options })).rejects.toThrow(message);
  });
});

describe("what is not smoothed is bit for bit the same", () => {
  const text = (bytes) => Buffer.from(bytes).toString("latin1");

  test("in any FITS file", async () => {
    const padded = (content, filler) => content.padEnd(2880 * Math.ceil(content.length / 2880), filler);
    const hdu = (keywords, data = "") =>
      padded(
        [...Object.entries(keywords).map(([key, value]) => `${key.padEnd(8)}= ${value}`), "END"]
          .map((card) => card.padEnd(80))
          .join(""),
        " ",
      ) + padded(data, "\0");
    const image = (name, bitpix, [rows, columns], seed) =>
      hdu(
        {
          XTENSION: "'IMAGE'",
          BITPIX: bitpix,
          NAXIS: 2,
          NAXIS1: columns,
          NAXIS2: rows,
          PCOUNT: 0,
          GCOUNT: 1,
          EXTNAME: `'${name}'`,
        },
        text(Uint8Array.from({ length: (rows * columns * Math.abs(bitpix)) / 8 }, (_, i) => (seed * i * i + i) % 251)),
      );
    const shape = fc.tuple(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 2, max: 40 }));
    const other = fc.tuple(
      fc.constantFrom("WHT", "AREA", "CON", "MODEL"),
      fc.constantFrom(8, 16, 32, 64, -32, -64),
      shape,
      fc.nat(99),
    );
    const property = fc.asyncProperty(fc.array(other, { maxLength: 4 }), shape, async (others, own) => {
      const [primary, rest] = [
        hdu({ SIMPLE: "T", BITPIX: 8, NAXIS: 0, EXTEND: "T" }),
        others.map((args) => image(...args)).join(""),
      ];
      const { bytes } = await smoothBytes(Buffer.from(primary + image("SCI", 16, own, 7) + rest, "latin1"), { box: 3 });
      expect([text(bytes).startsWith(primary), text(bytes).endsWith(rest)]).toEqual([true, true]);
    });
    await fc.assert(property, { seed: 25, numRuns: 40 });
  });

  test.each(["nc", "nc3", "zarr"])("in any .%s file", async (ending) => {
    const [shape, name] = [[4, 6], `any.${ending}`];
    const anyBits = fc.float64Array({ minLength: 24, maxLength: 24, noNaN: true });
    const property = fc.asyncProperty(
      fc.dictionary(fc.constantFrom("status", "cell_area", "wht"), anyBits, { minKeys: 1 }),
      async (others) => {
        const extras = Object.fromEntries(Object.entries(others).map(([key, data]) => [key, { data, shape }]));
        write(file(name), { ...arrayOf(shape, (i) => i * i), name: "level" }, { extras, overwrite: true });
        const { output } = await smoothed(name, { box: 3, axes: [0, 1] });
        const [given, kept] = [file(name), output].map((path) => (own) => {
          const { data } = read(path, { variable: own });
          return new BigUint64Array(data.slice().buffer);
        });
        expect(kept("level")).not.toEqual(given("level"));
        for (const own in others) expect(kept(own)).toEqual(new BigUint64Array(others[own].buffer));
      },
    );
    await fc.assert(property, { seed: 25, numRuns: 10 });
  });

  test("in any table of text", async () => {
    const remark = fc
      .string({ unit: fc.constantFrom(...'aé ,;"=#\t'), maxLength: 6 })
      .map((own) => `"x${own.replaceAll('"', '""')}"`);
    const form = fc.record({
      delimiter: fc.constantFrom(",", ";", "\t"),
      ending: fc.constantFrom("\n", "\r\n"),
      start: fc.constantFrom("", "\ufeff", "# a title"),
    });
    const property = fc.asyncProperty(
      fc.array(remark, { minLength: 3, maxLength: 9 }),
      form,
      async (remarks, { delimiter, ending, start }) => {
        const tableOf = (level) =>
          start +
          (start.length > 1 ? ending : "") +
          [["time", "remark", "level (m)", "id"], ...remarks.map((own, i) => [`${i}.50`, own, level, `00${i}`])]
            .map((cells) => cells.join(delimiter) + ending)
            .join("");
        const { bytes } = await smoothBytes(Buffer.from(tableOf("2.00")), {
          box: 3,
          format: delimiter === "\t" ? "tsv" : "csv",
        });
        expect(Buffer.from(bytes).toString()).toBe(tableOf("2"));
      },
    );
    await fc.assert(property, { seed: 25, numRuns: 60 });
  });

  test("in columns between spaces, and with decimal commas", async () => {
    writeFileSync(
      file("spaced.txt"),
      "# simulated\ntime  flux  mask\n   1   3.0   0 # first\n   2   6.0   0\n\n   3   NaN   1\n",
    );
    const { output } = await smoothed("spaced.txt", { box: 3 });
    expect(readFileSync(output, "utf8")).toBe(
      "# simulated\ntime  flux  mask\n   1 4.5   0 # first\n   2 4.5   0\n\n   3 NaN   1\n",
    );
    const { bytes } = await smoothBytes(Buffer.from("time;flux\n1;1,0\n2;2,0\n3;\n"), { box: 3 });
    expect(text(bytes)).toBe("time;flux\n1;1,5\n2;1,5\n3;\n");
  });
});
