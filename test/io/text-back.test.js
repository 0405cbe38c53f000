// What a table says of its letters and its times comes back, as pandas reads it.
import { readFileSync, writeFileSync } from "node:fs";
import { read, smooth, smoothFile, write } from "nanvolve";
import { expect, test } from "vitest";
import { warningsOf } from "../support/arrays.js";
import { runPython } from "../support/python.js";
import { listed } from "./files.js";
import { useFolder } from "./peers.js";

const file = useFolder();
const python = (code) => runPython(`import os, sys, pandas as pd\nos.chdir(sys.argv[1])\n${code}`, [file()]);

test("letters that depend on the code page keep their bytes, and others are written as UTF-8", async () => {
  const headings = { cp1250: "Měsíční průtok", cp1252: "Température à côté", cp1254: "Sıcaklık", plain: "Größe (°C)" };
  const each = `for name, heading in ${JSON.stringify(headings)}.items():`;
  python(`${each}
    table = pd.DataFrame({"t": [1, 2, 3], heading: [3, 6, 0]})
    table.to_csv(f"{name}.csv", index=False, encoding=name.replace("plain", "cp1252"))`);
  for (const name of Object.keys(headings)) {
    await smoothFile(file(`${name}.csv`), file(`${name}-whole.csv`), { box: 3 });
    const warnings = warningsOf(() => write(file(`${name}-one.csv`), smooth(read(file(`${name}.csv`)), { box: 3 })));
    expect(warnings).toHaveLength(name === "plain" ? 0 : 1);
  }
  python(`${each}
    for way in ["whole", "one"]:
        table = pd.read_csv(f"{name}-{way}.csv", encoding=name.replace("plain", "utf-8"))
        assert table[heading].round(9).tolist() == [4.5, 3, 3], (name, way)`);
  warningsOf(() => write(file("renamed.csv"), { ...read(file("cp1252.csv")), name: "λ" }));
  expect(readFileSync(file("renamed.csv"), "utf8")).toMatch(/^\ufefft,λ\n/);
});

const MONTHS = [0, 1, 1, 2, 2, 3].map((month) => Date.UTC(2023, month));

test.each([
  "2023-01-01T00:00Z/2023-02-01T00:00Z 2023-02-01T00:00Z/2023-03-01T00:00Z 2023-03-01T00:00Z/2023-04-01T00:00Z",
  "2023-01-01/2023-01-31 2023-02-01/2023-02-28 2023-03-01/2023-03-31",
  "2023-01-01/P1M 2023-02-01/P4W 2023-03-01/P30DT23H60M",
])("the ISO intervals %s are cells, and are written back", (cells) => {
  const rows = cells.split(" ").map((cell, row) => `${cell},${row === 1 ? 90 : 0}`);
  writeFileSync(file("months.csv"), `period,rain\n${rows.join("\n")}`);
  const rain = read(file("months.csv"));
  expect([...rain.bounds[0]]).toEqual(MONTHS);
  // February is 28 of the 90 days.
  expect(smooth(rain, { box: "1 yr" }).data[1]).toBeCloseTo(28, 9);
  write(file("again.csv"), smooth(rain, { box: 3 }), { overwrite: true });
  expect([...read(file("again.csv")).bounds[0]]).toEqual(MONTHS);
});

test("coordinates that look like dates are read back as numbers", () => {
  const x = [201801, 201802, 201803];
  expect(warningsOf(() => write(file("numbers.csv"), { data: [1, 5, 2], shape: [3], x }))).toEqual([]);
  expect(listed(readFileSync(file("numbers.csv"))).x).toEqual(x);
});

test("ECSV keeps what a table's header said, through two smoothings", async () => {
  python(`
from astropy.table import Table
table = Table({"time": [1, 2, 3], "a": [3, 6, 0], "seen": [True, False, True]}, meta={"site": {"name": "Hilo", "m": 9}})
table["a"].description, table["a"].unit = "A long description, " * 9, "m"
table.write("meta.ecsv")
table.meta = {"keywords": {"OBJECT": {"value": "M31"}}, "comments": ["simulated"]}
table["time", "a"].write("keys.tbl", format="ascii.ipac")`);
  for (const name of ["meta.ecsv", "keys.tbl"]) {
    await smoothFile(file(name), file(`${name}-1.ecsv`), { box: 3 });
    await smoothFile(file(`${name}-1.ecsv`), file(`${name}-2.ecsv`), { box: 3 });
    expect(read(file(`${name}-2.ecsv`)).history).toHaveLength(2);
  }
  python(`
from astropy.table import Table
source, meta, keys = (Table.read(name) for name in ["meta.ecsv", "meta.ecsv-2.ecsv", "keys.tbl-2.ecsv"])
assert meta.meta["site"] == source.meta["site"] and len(meta.meta["history"]) == 2
assert (meta["a"].description, meta["a"].unit, meta["seen"].dtype, meta["time"].dtype) == (source["a"].description, "m", bool, int)
assert meta["a"].round(9).tolist() == keys["a"].round(9).tolist() == [3.75, 3.5, 3]
assert (keys.meta["keywords"], keys.meta["comments"]) == ({"OBJECT": {"value": "M31"}}, ["simulated"])`);
});

test("a whole table is refused if its errors could be any column's", async () => {
  writeFileSync(file("shared.csv"), "t,a,b,error\n0,1,2,3\n1,5,1,3");
  await expect(smoothFile(file("shared.csv"), file("never.csv"), { box: 3 })).rejects.toThrow(/any of a, b/);
});
