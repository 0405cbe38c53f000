import { call, literal, option, reportOf, say, settings, spell } from "@nanvolve/core/internal";
import { expect, test } from "vitest";
import { inFlags } from "../../src/cli/messages.ts";

const ellipse = { major: "2 arcsec", minor: "1 arcsec", angle: -30 };

test.each([
  [call("smoothTo", { beam: "common" }), 'smoothTo(data, { beam: "common" })', '--beam "common"'],
  [option("from", { beam: "46 arcsec" }), 'from: { beam: "46 arcsec" }', '--from-beam "46 arcsec"'],
  [option("from.beam", "46 arcsec"), 'from: { beam: "46 arcsec" }', '--from-beam "46 arcsec"'],
  [option("from.sigma"), "from.sigma", "--from-sigma"],
  [option("to.beam.major"), "to.beam.major", "--beam"],
  [option("boundary[1]"), "boundary[1]", "--boundary"],
  [option("minCoverage"), "minCoverage", "--min-coverage"],
  [
    option("beam", ellipse),
    'beam: { major: "2 arcsec", minor: "1 arcsec", angle: -30 }',
    '--beam "2 arcsec","1 arcsec",-30',
  ],
  [
    settings({ skipRows: 1, x: null, column: 0 }),
    "skipRows: 1, x: null, column: 0",
    "--skip-rows 1 --x none --column 0",
  ],
  [option("select", { 0: { index: 2 } }), "select: { 0: { index: 2 } }", "--select '0=[2]'"],
  [option("missing", [-9, "n/a"]), 'missing: [-9, "n/a"]', '--missing=-9 --missing="n/a"'],
  [settings({ palette: false, overwrite: true }), "palette: false, overwrite: true", "--no-palette --overwrite"],
  [literal(["SCI", 2]), '["SCI", 2]', '"SCI",2'],
])("%j is spelt for TypeScript and for the shell", (token, source, flags) => {
  expect(spell(reportOf("test", token))).toBe(source);
  expect(spell(reportOf("test", token), inFlags)).toBe(flags);
});

test("a remedy that the shell lacks is left out, and the user's own words stay as they are", () => {
  const remedies = [say`read a part with ${option("select")}`, say`use ${call("smoothFile")}`];
  const report = reportOf("test", say`${"pass minCoverage: 1"} is too large`, remedies);
  expect(spell(report)).toBe("pass minCoverage: 1 is too large; read a part with select, or use smoothFile");
  expect(spell(report, inFlags)).toBe("pass minCoverage: 1 is too large; read a part with --select");
});
