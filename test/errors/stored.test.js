// No format may hand back correlated errors as independent ones.

import { readFileSync, writeFileSync } from "node:fs";
import { collapse, decode, encode, read, rebin, smooth, smoothFile, smoothTo, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { useFolder } from "../io/peers.js";
import { beamOf, gridOf, labelled as onSky } from "../smooth/skies.js";
import { expectClose, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { measured } from "./exact.js";

const file = useFolder();

test.each(["fits", "nc", "zarr", "tif", "npy", "csv", "ecsv"])(
  "noise seen through a beam stays so in .%s",
  (ending) => {
    const { variance, ...values } = measured([24, 24]);
    const map = { ...onSky(values, gridOf(24), [[4, 2.5, 30]]), variance };
    const wide = smoothTo(map, { beam: beamOf([6, 4, 50]) });
    const total = (own) => collapse(own, [0, 1], "sum").variance.data[0];
    warningsOf(() => write(file(`beam.${ending}`), wide));
    expect(total(read(file(`beam.${ending}`))) / total(wide)).toBeCloseTo(1, 2);
  },
);

describe("a plain table", () => {
  const series = { ...labelled([{ name: "day", at: steps(60, 0, 1) }]), ...measured([60]), name: "flux" };

  test.each([
    ["csv", (own) => smooth(own, { sigma: 2 })],
    ["csv", (own) => smooth(smooth(own, { box: 11, order: 2 }), { box: 4 })],
    ["tsv", (own) => smooth(own, { box: 5 })],
  ])("in %s gives the next call the errors that it would have had", (format, run) => {
    const result = run(series);
    const back = decode(encode(result, { format }));
    expectClose(rebin(back, 6).variance, rebin(result, 6).variance, 2e-3);
  });

  test("keeps the correlation under headings that were put in capitals", () => {
    const result = smooth(series, { box: 5 });
    const text = Buffer.from(encode(result, { format: "csv" })).toString();
    expect(decode(Buffer.from(text.toUpperCase())).correlation).toEqual(result.correlation);
  });

  test.each([
    ["csv", ["Star 7", "day,flux,flux_err"], ","],
    ["csv", ["day,flux,flux_err", "d,Jy,Jy"], ","],
    ["csv", ['"day";"flux";"flux_err"'], ";"],
    ["dat", ["# Star 7", "# day flux flux_err"], " "],
  ])("in .%s under %j gains one column, once", async (ending, top, delimiter) => {
    const [first, second, third] = [0, 1, 2].map((step) => file(`${step}.${ending}`));
    writeFileSync(first, [...top, ...steps(60, 0, 1).map((day) => [day, 0, 1].join(delimiter)), ""].join("\n"));
    await smoothFile(first, second, { box: 5, overwrite: true });
    await smoothFile(second, third, { box: 5, overwrite: true });
    const lines = readFileSync(third, "utf8").split("\n");
    expect(top.map((line, i) => lines[i].slice(0, line.length))).toEqual(top);
    expect(lines[top.length].split(delimiter)).toHaveLength(4);
    // Two boxes of 5 make the taps 1, 2, 3, 4, 5, 4, 3, 2, 1 over 25.
    expect(read(third).variance.data[30]).toBeCloseTo(85 / 625, 4);
    expect(read(third).correlation).toHaveLength(2);
    const { leftOut } = await smoothFile(second, file("table.fits"), { box: 5, overwrite: true });
    expect([leftOut, read(file("table.fits")).variance.data[30]]).toEqual([[], expect.closeTo(85 / 625, 4)]);
  });
});
