import { expect, test } from "vitest";
import { useKernel } from "../support/kernel.js";
import { casesFrom, useFolder } from "./peers.js";

const session = useKernel();
const file = useFolder();
casesFrom("picture_forms.py", file());

test("the libraries that load on first use also load in a notebook's kernel", async () => {
  const { stdout, stderr } = await session.kernel.run(`
    import { read, write } from "nanvolve";
    const co2 = read("data/mauna-loa-co2-weekly.csv");
    write("co2.csv.gz", co2);
    console.log(read("co2.csv.gz", { column: "CO2" }).data[0], read(${JSON.stringify(file("rgb.png"))}).shape.join());
  `);
  expect(stderr).toBe("");
  expect(stdout.replace(/\p{Cc}\[\d+m/gu, "")).toBe("316.1 21,37,3\n");
});
