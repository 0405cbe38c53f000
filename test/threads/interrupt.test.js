import { expect, test } from "vitest";
import { useKernel } from "../support/kernel.js";

const session = useKernel();

test("the call after a notebook interrupt is right, and the kernel still shuts down", async () => {
  const { kernel } = session;
  const setUp = await kernel.run(`
    import { convolve, kernels } from "nanvolve";
    const map = { data: new Float64Array(1500 * 1500).map((_, i) => (i % 97 === 0 ? NaN : Math.sin(i))), shape: [1500, 1500] };
    const blur = kernels.gaussian({ sigma: 3, ndim: 2 });
    const expected = convolve(map, blur, { threads: 1 }).data;
    for (let i = 0; i < 5; i++) convolve(map, blur);
  `);
  expect(setUp.stderr).toBe("");

  for (let round = 0; round < 2; round++) {
    const interrupted = await kernel.run(
      `{
        let calls = 0;
        const onProgress = () => void (++calls === 3 && console.log("under way"));
        convolve(map, kernels.moffat({ gamma: 20, alpha: 2, size: 401 }), { method: "direct", onProgress: onProgress });
        console.log("finished");
      }`,
      { onMessage: ({ content }) => content.text?.includes("under way") && kernel.interrupt() },
    );
    expect(interrupted).toMatchObject({ status: "error", stdout: "under way\n" });
    const next = await kernel.run(
      "console.log(convolve(map, blur).data.every((value, i) => Object.is(value, expected[i])))",
    );
    expect(next).toMatchObject({ stderr: "", stdout: expect.stringContaining("true") });
  }
  expect(await kernel.stop()).toBe(true);
});
