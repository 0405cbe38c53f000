import { spawn, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read, write } from "nanvolve";
import { afterAll, describe, expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { arrayOf, sum } from "../support/arrays.js";
import { testPython } from "../support/python.js";
import { createScratch } from "../support/scratch.js";

const scratch = createScratch();
afterAll(scratch.remove);
const at = (name) => join(scratch.folder, name);
const COMMAND = join(root, "bin/nanvolve.js");
const nanvolve = (line) =>
  spawnSync(process.execPath, [COMMAND, ...line.split(" ")], { cwd: scratch.folder, encoding: "utf8" });

/** A simulated point source of 1 Jy, seen with a round beam of this many arcseconds on 2" pixels. */
function writeSource(name, beam) {
  const image = arrayOf(
    [81, 81],
    (i) => 2 ** ((-16 * (((i % 81) - 40) ** 2 + (Math.floor(i / 81) - 40) ** 2)) / beam ** 2),
  );
  const wcs = {
    CTYPE1: "RA---SIN",
    CTYPE2: "DEC--SIN",
    CRPIX1: 41,
    CRPIX2: 41,
    CRVAL1: 10,
    CRVAL2: 20,
    CDELT1: -2 / 3600,
    CDELT2: 2 / 3600,
  };
  write(at(name), { ...image, unit: "Jy/beam", header: { ...wcs, BMAJ: beam / 3600, BMIN: beam / 3600, BPA: 0 } });
}
writeSource("a.fits", 10);
writeSource("b.fits", 16);
writeFileSync(at("bad.fits"), "SIMPLE  = nonsense");
writeFileSync(at("series.csv"), "date,t,rain\n01/02/2024,1,0\n02/02/2024,-999,0\n03/02/2024,3,0\n07/02/2024,8,0\n");

describe("smooth", () => {
  test("takes a map to a beam, says so in one line, and draws it", () => {
    const { status, stdout, stderr } = nanvolve("smooth a.fits --beam 30arcsec --out a30.fits --plot a30.png");
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout).toMatch(/^a\.fits → a30\.fits, a30\.png: .*30 arcsec.*\n$/);
    const wide = read(at("a30.fits"));
    expect(wide.header.BMAJ * 3600).toBeCloseTo(30, 6);
    expect(sum(wide.data) / ((Math.PI / 4 / Math.LN2) * 15 ** 2)).toBeCloseTo(1, 3);
    expect(readFileSync(at("a30.png")).toString("latin1", 1, 4)).toBe("PNG");
  });

  test("reading flags and widths with units reach the library", () => {
    const line =
      "smooth series.csv --column t --missing=-999 --date-order dmy --box 3d --step 1d --gaps fill --out s.csv";
    expect(nanvolve(line).status).toBe(0);
    expect([...read(at("s.csv")).data]).toEqual([1, 2, 3, 8]);
    expect(
      nanvolve("smooth a.fits --select y=[40] --select x=30..50 --from-fwhm 5 --fwhm 13 --out row.npy").status,
    ).toBe(0);
    expect(read(at("row.npy")).shape).toEqual([21]);
  });

  test("gives a long table back with its errors, and says first what it would do", () => {
    const rows = ["A,1,2,3,ok", "B,1,10,1,ok", "A,2,4,4,new", "B,2,20,1,ok"];
    writeFileSync(at("long.csv"), ["site,time,level,level_err,note", ...rows].join("\n"));
    expect(nanvolve("info long.csv").stdout).toMatch(/--by "site".*level; errors: level_err/s);
    const line = "smooth long.csv --by site --box 9 --out long-out.csv";
    expect(nanvolve(`${line} --dry-run`).stdout).toMatch(/smooths level\n +copies +site, time, note\n/);
    expect(existsSync(at("long-out.csv"))).toBe(false);
    expect(nanvolve(line).status).toBe(0);
    const { data, variance } = read(at("long-out.csv"), { by: "site" });
    expect([data[0], data[2], variance.data[0]]).toEqual([3, 15, 25 / 4].map((value) => expect.closeTo(value, 9)));
    expect(readFileSync(at("long-out.csv"), "utf8").split("\n")[3]).toMatch(/^A,2,.*,new,1$/);
    expect(nanvolve(`${line} --no-errors --overwrite`).stderr).toContain("lacks level_err");
  });

  test("a line's widths may come from files", () => {
    const rows = Array.from({ length: 201 }, (_, i) => `${450 + i / 2},${16 ** -(((i - 100) / 6) ** 2)}`);
    writeFileSync(at("line.csv"), ["wavelength [nm],flux", ...rows].join("\n"));
    writeFileSync(at("widths.csv"), "wavelength [um],fwhm [Angstrom]\n0.4,30\n0.6,30\n");
    writeFileSync(at("powers.csv"), "wavelength [um],R\n0.4,80\n0.6,120\n");
    expect(nanvolve("smooth line.csv --from-fwhm widths.csv --resolving-power powers.csv --out seen.csv").status).toBe(
      0,
    );
    expect(read(at("seen.csv")).data[100]).toBeCloseTo(3 / 5, 5);
  });

  test("a statistic is a word or a quantile, and its box may trail", () => {
    const reading =
      "smooth series.csv --column t --missing=-999 --date-order dmy --box 5d --step 1d --overwrite --out q.csv";
    const outputOf = (flags) => [nanvolve(`${reading} ${flags}`).stderr, ...read(at("q.csv")).data];
    expect(outputOf("--statistic sum --align trailing")).toEqual(["", 1, NaN, 4, 11]);
    expect(outputOf("--statistic 0.25 --gaps fill --max-gap 2d")).toEqual(["", 1.5, 1.5, 1.5, 8]);
  });

  test("a batch gets one common beam, goes on past a bad file, and can be resumed", () => {
    const line = "smooth a.fits bad.fits b.fits --beam common --out-dir common";
    const { status, stdout, stderr } = nanvolve(line);
    expect([status, stdout.trim().split("\n").length]).toEqual([1, 2]);
    expect(stderr).toMatch(/^nanvolve: bad\.fits .*\nnanvolve: 1 of 3 files failed\n$/);
    for (const name of ["a", "b"]) expect(read(at(`common/${name}.fits`)).header.BMAJ * 3600).toBeCloseTo(16, 3);

    expect(nanvolve(line).stderr).toContain("common/a.fits already exists; pass --overwrite");
    writeSource("c.fits", 12);
    const resumed = nanvolve("smooth a.fits b.fits c.fits --beam common --out-dir common --skip-existing");
    expect(resumed).toMatchObject({ status: 0, stdout: expect.stringMatching(/skipped.*\n.*skipped.*\nc\.fits → /) });
    expect(read(at("common/c.fits")).header.BMAJ * 3600).toBeCloseTo(16, 3);
  });

  test("an input is never replaced, and two never share an output", () => {
    mkdirSync(at("other"));
    copyFileSync(at("a.fits"), at("other/a.fits"));
    symlinkSync(at("a.fits"), at("link.fits"));
    const before = readFileSync(at("a.fits"));
    for (const where of ["--out a.fits", "--out link.fits", "--out-dir ."])
      expect(nanvolve(`smooth a.fits --fwhm 3 --overwrite ${where}`).stderr).toContain(
        "would overwrite the input a.fits",
      );
    expect(nanvolve("smooth a.fits other/a.fits --fwhm 3 --out-dir both").stderr).toContain("would both be written to");
    expect([readFileSync(at("a.fits")).equals(before), existsSync(at("both"))]).toEqual([true, false]);
  });

  test("a dry run shows the plan and writes nothing", () => {
    const { stdout } = nanvolve("smooth a.fits --fwhm 12arcsec --out-dir dry --dry-run");
    expect(stdout).toMatch(/kernel {2}Gaussian of FWHM 12.*x 6 samples.*blocks {2}1 of \[81, 81\].*52\.5 kB/s);
    expect(existsSync(at("dry"))).toBe(false);
  });

  test.each([
    ["a.fits --fwhm 3km", /^nanvolve: a\.fits: --fwhm /],
    ["a.fits --beam 5arcsec", /^nanvolve: a\.fits: --beam /],
    ["a.fits --box 3 --min-coverage 2", /--min-coverage is 2/],
    ["a.fits --box 3 --gaps barier", /--gaps is "barier".*did you mean "barrier"/],
    ["a.fits --box 3 --clip many", /'--clip <deviations>' argument 'many' is invalid/],
    ["a.fits", /exactly one of --fwhm/],
    ["series.csv --column t --box 3", /--date-order "?dmy/],
    ["series.csv --date-order dmy --box 3", /--column/],
    ["absent.fits --box 3", /^nanvolve: absent\.fits was not found/],
  ])("%s is refused in the words of flags", (args, message) => {
    const { status, stderr } = nanvolve(`smooth ${args} --out refused.fits`);
    expect([status, existsSync(at("refused.fits"))]).toEqual([1, false]);
    expect(stderr).toMatch(message);
    expect(stderr.replaceAll(scratch.folder, "")).not.toMatch(/^\s+at |[a-z]{3}[A-Z][a-z]+/m);
  });

  describe("on a file that takes a while", () => {
    write(at("long.npy"), { data: new Float32Array(2 ** 23).fill(1), shape: [32, 512, 512] });
    const args = [
      COMMAND,
      ..."smooth long.npy --sigma 20 --axes 1,2 --memory 30MB --threads 1 --clip 3 --overwrite --out".split(" "),
    ];

    test("Ctrl-C leaves the earlier result, and no draft", async () => {
      mkdirSync(at("kept"));
      writeFileSync(at("kept/old.npy"), "earlier");
      const child = spawn(process.execPath, [...args, "kept/old.npy"], { cwd: scratch.folder });
      await expect.poll(() => readdirSync(at("kept")).length, { interval: 5, timeout: 30_000 }).toBeGreaterThan(1);
      child.kill("SIGINT");
      expect(await new Promise((resolve) => child.on("exit", resolve))).toBe(130);
      expect([readdirSync(at("kept")), readFileSync(at("kept/old.npy"), "utf8")]).toEqual([["old.npy"], "earlier"]);
    });

    test("a terminal gets a bar with the time left", () => {
      const inTerminal = ["-c", "import pty, sys; pty.spawn(sys.argv[1:])", process.execPath, ...args, "bar.npy"];
      expect(spawnSync(testPython(), inTerminal, { cwd: scratch.folder, encoding: "utf8" }).stdout).toMatch(
        /\[#*\.*\] \d+%, [\d.]+ s left/,
      );
    });
  });
});

describe("info", () => {
  test("shows a map to people and to scripts", () => {
    expect(nanvolve("info data/parkes-1904-66.fits").stdout).toMatch(
      /\[192, 192\].*8,121 gaps.*AZP.*beam .*HDUs\n {2}0 /s,
    );
    const info = JSON.parse(nanvolve("info data/mauna-loa-co2-weekly.csv --json").stdout);
    expect(info).toMatchObject({ shape: [2284], gaps: 59, axes: [{ kind: "date", role: "time", step: 7 * 864e5 }] });
  });

  test("lists the columns where none is evident", () => {
    writeFileSync(at("two.csv"), "x,a,b\n1,2,3\n2,4,5\n3,0,0\n");
    expect(nanvolve("info two.csv")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/--column.*columns: x, a, b/s),
    });
  });
});

test("--help has examples, and --version the version", () => {
  expect(nanvolve("smooth --help").stdout).toMatch(/--resolving-power.*Examples:\n {2}nanvolve smooth map\.fits/s);
  expect(nanvolve("--version").stdout.trim()).toBe(
    JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version,
  );
});
