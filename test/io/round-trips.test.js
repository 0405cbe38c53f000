// What is written opens as its source did, in that format's own tools and in read.
import { readFileSync, writeFileSync } from "node:fs";
import { collapse, read, rebin, select, smooth, smoothFile, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { expectClose, warningsOf } from "../support/arrays.js";
import { runPython } from "../support/python.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
runPeer("coordinate_forms.py", [file()]);
const python = (source) => runPython(`import os, sys\nos.chdir(sys.argv[1])\n${source}`, [file()]);
const opened = (name, text) => {
  writeFileSync(file(name), text);
  return read(file(name));
};
const again = (name, array, options) => {
  expect(warningsOf(() => write(file(name), array, options))).toEqual([]);
  return read(file(name));
};

describe("tables", () => {
  const time = { name: "time", unit: "days since 2000-01-01", kind: "number", calendar: "noleap" };

  test("a result is a plain table, spelt as its source was", () => {
    const gauge = opened("gauge.csv", "t [s];Station #3 [mm]\n0,5;1,5\n1,5;2,5\n2,5;3,5\n");
    again("gauge-out.csv", smooth(gauge, { box: 3, statistic: "median" }));
    expect(readFileSync(file("gauge-out.csv"), "utf8")).toBe("t [s];Station #3 [mm]\n0,5;2\n1,5;2,5\n2,5;3\n");
    again("gauge-out.tsv", gauge);
    expect(readFileSync(file("gauge-out.tsv"), "utf8")).toContain("0,5\t1,5");
  });

  test("a calendar is in its heading", () => {
    const model = { data: [1, 2, 3], shape: [3], coords: [[0, 1, 2]], axisInfo: [time], name: "tas", unit: "K" };
    expect(again("model.csv", smooth(model, { box: 3 })).axisInfo).toEqual([time]);
  });

  test("a grid with coordinates is a pivot table", () => {
    const rain = read(file("stations.nc"));
    const map = { ...read(file("other-names.nc")), unit: "m s-1" };
    for (const [name, grid] of Object.entries({ rain, map })) {
      for (const back of [again(`${name}.csv`, grid), again(`${name}.ecsv`, grid)]) {
        expectClose(back, grid, 0);
        expect(back).toMatchObject({ name: grid.name, unit: grid.unit, coords: grid.coords });
        expect(back.axisInfo.map(({ name, labels }) => [name, labels])).toEqual(
          grid.axisInfo.map(({ name, labels }) => [name, labels]),
        );
      }
    }
  });

  test("ECSV keeps the history and the errors' correlation, and astropy and pandas open what is written", async () => {
    const text = `date,"a, ""b"" (Jy)",error\n${[1, 2, 3, 4, 5].map((day) => `2024-01-0${day},${day},0.5`).join("\n")}`;
    const result = smooth(opened("flux.csv", text), { box: 3 });
    const back = again("flux.ecsv", result);
    expect(back).toMatchObject({
      name: 'a, "b"',
      unit: "Jy",
      history: result.history,
      correlation: result.correlation,
    });
    expectClose(back.variance, result.variance, 1e-15);
    writeFileSync(file("sites.csv"), "t,site,a,b\n1,Hilo,1,4\n2,Hilo,2,5\n3,Hilo,6,9\n");
    await smoothFile(file("sites.csv"), file("sites.ecsv"), { box: 3 });
    write(file("flux-out.csv"), result);
    expect(read(file("flux-out.csv")).correlation).toEqual(result.correlation);
    python(`
import pandas as pd
from astropy.table import Table
flux, sites = Table.read("flux.ecsv"), Table.read("sites.ecsv")
assert flux['a, "b"'].unit == "Jy" and flux['a, "b"'][0] == 1.5 and flux.meta["history"][0].startswith("smooth")
assert list(sites[1]) == [2, "Hilo", 3, 6] and len(sites.meta["history"]) == 1 and len(Table.read("rain.ecsv")) == 2
assert list(pd.read_csv("flux-out.csv").columns) == ["date", 'a, "b" (Jy)', "error (Jy)", 'a, "b"_correlated:axes=1:step=3:lags=']
assert pd.read_csv("rain.csv", index_col=0).loc["Zürich"].tolist() == [1, 1, 1]`);
  });
});

describe("variables", () => {
  test("compression, unlimited dimensions, 64-bit times and cell_methods hold", () => {
    const [ocean, rain] = ["ocean.nc", "stations.nc"].map((name) => read(file(name)));
    const times = select(read(file("nanoseconds.nc")), { time: { index: [1, 3] } });
    write(file("records-out.nc"), smooth(read(file("records.nc")), { box: 3, axes: ["x"] }));
    write(file("times.nc"), times);
    write(file("times.zarr"), times, { format: "zarr2" });
    write(file("integral.nc"), collapse(ocean, "depth", "integral"));
    write(file("running.nc"), smooth(rain, { box: 3, statistic: "max" }));
    write(file("binned.nc"), rebin(ocean, [2, 1, 1]));
    python(`
import netCDF4, xarray as xr
records = netCDF4.Dataset("records-out.nc")
assert records["v"].filters()["zlib"] and records.dimensions["time"].isunlimited()
for name in ["times.nc", "times.zarr"]:
    assert str(xr.open_dataset(name).time.values[0]) == "2020-09-13T12:26:41.123456789", name
said = [netCDF4.Dataset(name)[own].cell_methods for name, own in [("integral.nc", "t"), ("running.nc", "rain"), ("binned.nc", "t")]]
assert said == ["area: mean depth: sum", "time: maximum (comment: running)", "area: mean depth: mean"], said
assert netCDF4.Dataset("binned.nc")["depth_bnds"][:].tolist() == [[0, 30], [30, 100]]`);
  });

  test.each(["sky.nc", "sky.nc3", "sky.zarr"])("a sky image with a beam for each plane comes back from %s", (name) => {
    const parkes = read("notebooks/data/parkes-1904-66.fits", {
      select: { 0: { index: [90, 94] }, 1: { index: [90, 95] } },
    });
    const cube = {
      ...parkes,
      ...{
        data: Float32Array.of(...parkes.data, ...parkes.data),
        shape: [2, 4, 5],
        coords: [[1e9, 2e9], ...parkes.coords],
      },
      ...{ header: undefined, agreed: undefined, source: undefined, provenance: undefined },
      axisInfo: [{ name: "FREQ", unit: "Hz", kind: "number" }, ...parkes.axisInfo],
      beam: [14, 15].map((size) => ({ major: `${size} arcmin`, minor: "13 arcmin", angle: size })),
    };
    const source = again(`${name}.fits`, cube);
    for (const array of [cube, source]) {
      const back = again(name, array, { overwrite: true });
      expect(JSON.parse(JSON.stringify(back))).toMatchObject({
        sky: JSON.parse(JSON.stringify(array.sky)),
        beam: array.beam,
        origin: "bottom",
        axisInfo: [{}, { role: "sky" }, { role: "sky" }],
      });
    }
    const cut = (array) => select(array, { 2: { index: [1, 4] } });
    const { sky, beam } = again(`${name}-cut.fits`, cut(source));
    expect(again(`${name}-back.fits`, cut(read(file(name))))).toMatchObject({ sky, beam });
  });
});

test("FITS checksums are verified", async () => {
  python(`
import numpy as np
from astropy.io import fits
table = fits.BinTableHDU.from_columns([fits.Column("flux", "E", array=[1, 2, 3])])
for name, first in [("image", fits.ImageHDU(np.ones((3, 3), "f4"))), ("table", table)]:
    fits.HDUList([fits.PrimaryHDU(), first]).writeto(f"{name}.fits", checksum=True)`);
  for (const name of ["image", "table"]) {
    const path = file(`${name}.fits`);
    const bytes = readFileSync(path);
    const changed = (change) => writeFileSync(path, change(Buffer.from(bytes)));
    const flipped = (own) => own.fill(own[5763] ^ 1, 5763, 5764);
    const withoutDatasum = (own) => own.fill(" ", own.indexOf("DATASUM", 2880), own.indexOf("DATASUM", 2880) + 80);
    await smoothFile(path, file(`${name}-out.fits`), { box: 3 });
    expect(read(file(`${name}-out.fits`)).shape).toEqual(read(path).shape);
    changed(flipped);
    expect(() => read(path)).toThrow(/HDU 1 does not match its DATASUM.*checksum: false/);
    await expect(smoothFile(path, file("never.fits"), { box: 3 })).rejects.toThrow(/DATASUM/);
    expect(read(path, { checksum: false }).data[0]).toBe(1 + 2 ** -23);
    for (const hdu of [0, 1]) {
      changed((own) => own.fill("X", own.indexOf("number of", 2880 * hdu), own.indexOf("number of", 2880 * hdu) + 1));
      expect(warningsOf(() => read(path))).toEqual([expect.stringContaining(`header of HDU ${hdu} has been edited`)]);
      expect(() => read(path, { checksum: true })).toThrow(`the header of HDU ${hdu} does not match its CHECKSUM`);
    }
    changed(withoutDatasum);
    expect(() => read(path)).toThrow(/does not match its CHECKSUM/);
  }
});
