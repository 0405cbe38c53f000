// The inner loops are built with and without fused multiply-add. The other tests meet only the one that Node picks.
import { execFileSync } from "node:child_process";
import { convolve, explain } from "@nanvolve/core";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { judge } from "./judge.js";
import { problemOf, recipes } from "./problems.js";

// (1 + 2^-30)² − (1 + 2^-29) is 2^-60, but 0 if the square is rounded first.
const PROBE = [[-(1 + 2 ** -29), 1 + 2 ** -30], [1 + 2 ** -30, 1], { mode: "valid" }];

describe("in a runtime that refuses relaxed SIMD", () => {
  beforeAll(() => {
    const relaxedMultiplyAdd = Buffer.of(0xfd, 0x87, 0x02);
    WebAssembly.Module = new Proxy(WebAssembly.Module, {
      construct(Module, [bytes]) {
        if (Buffer.from(bytes).includes(relaxedMultiplyAdd)) throw new WebAssembly.CompileError("invalid opcode");
        return new Module(bytes);
      },
    });
  });

  test("products are rounded before they are added", () => {
    expect(explain(...PROBE).backend).toBe("wasm-simd");
    expect(convolve(...PROBE).data[0]).toBe(0);
  });

  test.each([
    [1, 300, 70],
    [2, 30, 9],
    [3, 8, 5],
  ])("rank %d agrees with the naive loop", (...sizes) => {
    fc.assert(
      fc.property(recipes(...sizes), (recipe) => judge(problemOf(recipe))),
      { seed: 1, numRuns: 80 },
    );
  });
});

test.runIf(process.arch === "x64")("Node fuses them, and is left with the flags that it had", () => {
  const program = `
    import { cachedDataVersionTag as hashOfFlags } from "node:v8";
    import { convolve } from "@nanvolve/core";
    const before = hashOfFlags();
    const [sum] = convolve(...${JSON.stringify(PROBE)}).data;
    console.log(JSON.stringify({ sum, sameFlags: hashOfFlags() === before }));
  `;
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", program]);
  expect(JSON.parse(output)).toEqual({ sum: 2 ** -60, sameFlags: true });
});
