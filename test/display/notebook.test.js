import { decode } from "fast-png";
import { beforeAll, describe, expect, test } from "vitest";
import { useKernel } from "../support/kernel.js";

const VEGA_LITE = "application/vnd.vegalite.v5+json";
const session = useKernel();
const run = (code) => session.kernel.run(code);

beforeAll(async () => {
  const { stderr } = await run(`
    import { compare, plot, progressBar, read } from "nanvolve";
    const map = read("data/parkes-1904-66.fits");
    const noise = (shape: number[]) => ({ shape, data: new Float32Array(shape.reduce((a, b) => a * b)).map((_, i) => ((Math.sin(i) * 1e5) % 1 + 1) % 1) });
  `);
  expect(stderr).toBe("");
});

describe("a figure", () => {
  test("is one small output with Vega-Lite, a PNG and a description", async () => {
    const { displays, stdout, stderr } = await run("await compare(map, map)");
    expect(stdout + stderr).toBe("");
    expect(displays.map(Object.keys)).toEqual([[VEGA_LITE, "image/png", "text/plain"]]);
    expect(displays[0][VEGA_LITE].$schema).toContain("vega-lite/v5");
    expect(decode(Buffer.from(displays[0]["image/png"], "base64")).width).toBeGreaterThan(800);
    expect(displays[0]["text/plain"]).toContain("Before: 8,121 gaps (22%)");
    expect(JSON.stringify(displays).length).toBeLessThan(600_000);
  });

  test("appears whole in its own cell without await, and so does an error", async () => {
    const { displays, stdout } = await run("plot([1, 2, 3])");
    expect(Object.keys(displays[0])).toHaveLength(3);
    expect(stdout.trim()).toBe("");
    const failed = await run("plot(map, { slice: 3 })");
    expect([failed.status, JSON.stringify(failed.error)]).toEqual([
      "error",
      expect.stringContaining("slice is for a cube"),
    ]);
  });

  test.each(["[4096, 4096]", "[10_000_000]", "[512, 512]"])("of noise of shape %s stays under 2 MB", async (shape) => {
    const { displays } = await run(`await compare(noise(${shape}), noise(${shape}))`);
    expect(displays).toHaveLength(1);
    expect(JSON.stringify(displays).length).toBeLessThan(2e6);
  });

  test("falls back to Vega-Lite alone where tslab's private writer cannot be found", async () => {
    const { displays } = await run(`
      const hooks = (globalThis as any).__tslab__;
      (globalThis as any).__tslab__ = { require: (name: string) => ({ ...hooks.require(name) }) };
      try { await plot([1, 2]); } finally { (globalThis as any).__tslab__ = hooks; }
    `);
    expect(displays.map(Object.keys)).toEqual([[VEGA_LITE]]);
  });
});

describe("a progress bar", () => {
  const work = (milliseconds) => `{
    const report = progressBar("<b>Smoothing");
    for (const start = Date.now(); Date.now() < start + ${milliseconds}; ) report((Date.now() - start) / 1e5);
    report(1);
  }`;

  test("stays away from a short call", async () => {
    expect((await run(work(20))).outputs).toEqual([]);
  });

  test("updates one output in place during blocking work, in few messages", async () => {
    const { displays, messages } = await run(work(2500));
    const updates = messages.filter(({ type }) => type === "update_display_data").length;
    expect(updates).toBeGreaterThan(0);
    expect(updates).toBeLessThan(12);
    expect(displays).toHaveLength(1);
    expect(displays[0]["text/html"]).toMatch(/^<label>&#60;b&#62;Smoothing <progress value="1".* done in \d/);
  });
});
