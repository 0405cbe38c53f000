import { readdirSync } from "node:fs";
import { basename } from "node:path";
import { read } from "nanvolve";
import { expect, test } from "vitest";
import { describeWithCorpus } from "../support/gates.js";
import { casesFrom, expectAnswer } from "./peers.js";

const REFUSED = {
  "fits-forms/m13_hcomp.fits": /HCOMPRESS_1/,
  "fits-forms/random_groups.fits": /random groups/,
  "real/co2-mm-mlo.csv": /6 names on line 1 but 7 cells/,
};

describeWithCorpus("real files", (corpus) => {
  const refused = Object.keys(REFUSED).map((path) => basename(path));
  const cases = casesFrom("corpus.py", corpus(), ...refused);
  const files = ["samples", "real", "fits-forms"].flatMap((folder) => readdirSync(corpus(folder)));

  test.each(files.filter((file) => !refused.includes(file)))("%s reads as in astropy or pandas", (file) => {
    const own = cases.filter(({ path }) => basename(path) === file);
    expect(own).not.toHaveLength(0);
    for (const entry of own) expectAnswer({ ...entry, options: { ...entry.options, errors: false, flags: false } });
  });

  test.each(Object.entries(REFUSED))("%s is refused, with the cause", (path, cause) => {
    expect(() => read(corpus(path))).toThrow(cause);
  });

  test("names settles the monthly CO2 file", () => {
    const names = ["month", "year", "average", "deseasonalized", "days", "deviation", "uncertainty"];
    const co2 = read(corpus("real/co2-mm-mlo.csv"), {
      names,
      column: "deviation",
      errors: false,
      missing: [-9.99, -0.99],
    });
    expect(co2.coords[0][0]).toBe(Date.UTC(1958, 2));
    expect(co2.data[0]).toBeNaN();
    expect(co2.data.at(-1)).toBeGreaterThan(0);
  });

  test("an SDSS spectrum needs no options, and a light curve only its column", () => {
    expect(read(corpus("real/spec-0266-51602-0107.fits"))).toMatchObject({
      name: "flux",
      axisInfo: [{ name: "loglam" }],
    });
    const curve = read(corpus("real/kplr010666592-2009131110544_slc.fits"), { column: "sap_flux" });
    expect(curve.axisInfo).toEqual([{ name: "TIME", unit: "BJD - 2454833", kind: "number", role: "time" }]);
  });

  test("a Galactic plane map has longitude and latitude, and a cube its velocities", () => {
    expect(read(corpus("real/gc_bolocam_gps.fits")).axisInfo.map(({ name }) => name)).toEqual(["GLAT", "GLON"]);
    expect(read(corpus("real/l1448_13co.fits")).coords[0][0]).toBeCloseTo(-9959.44378305 + 188 * 66.42361, 8);
  });
});
