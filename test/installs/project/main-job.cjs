const assert = require("node:assert/strict");
const { readFileSync } = require("node:fs");

const countGaps = (array) => array.data.filter(Number.isNaN).length;

function smoothTheMap({ convolve, explain, kernels, read }) {
  const map = read("data/parkes-1904-66.fits");
  const beam = kernels.gaussian({ sigma: 2, ndim: 2 });
  const smooth = convolve(map, beam, { boundary: "ignore" });
  assert.equal(explain(map, beam).backend, "wasm-simd");
  assert.equal(countGaps(map), 8121);
  assert.ok(countGaps(smooth) < countGaps(map));

  // One pixel, against the definition: the mean of the valid pixels, weighted by the kernel.
  const [row, column, half] = [30, 40, 8];
  let [sum, weight] = [0, 0];
  for (let dy = -half; dy <= half; dy++) {
    for (let dx = -half; dx <= half; dx++) {
      const value = map.data[(row + dy) * 192 + column + dx];
      if (Number.isNaN(value)) continue;
      sum += value * Math.exp(-(dx * dx + dy * dy) / 8);
      weight += Math.exp(-(dx * dx + dy * dy) / 8);
    }
  }
  assert.ok(Math.abs(smooth.data[row * 192 + column] - sum / weight) < 1e-6);
  return { map, smooth };
}

async function useWorkers({ convolve, convolveAsync, kernels }) {
  const started = [];
  process.on("worker", (worker) => started.push(worker.on("error", assert.fail)));
  const image = { data: Float64Array.from({ length: 2048 ** 2 }, (_, i) => Math.sin(i)), shape: [2048, 2048] };
  const kernel = kernels.gaussian({ sigma: 4, ndim: 2 });
  const alone = convolve(image, kernel, { threads: 1 });
  assert.deepEqual(convolve(image, kernel, { threads: 2 }), alone);
  assert.deepEqual(await convolveAsync(image, kernel, { threads: 2 }), alone);
  assert.ok(started.length > 0, "no worker was started");
}

/** Reads the Parkes map, smooths it, draws it and writes it, with the module that it is given. */
module.exports = async function mainJob(nanvolve) {
  const { map, smooth } = smoothTheMap(nanvolve);
  await nanvolve.compare(map, smooth, { save: "smooth.png", overwrite: true });
  assert.equal(readFileSync("smooth.png", "latin1").slice(1, 4), "PNG");
  nanvolve.write("smooth.fits", smooth, { overwrite: true });
  assert.deepEqual(nanvolve.read("smooth.fits").data, smooth.data);
  for (const name of ["smooth.nc", "smooth.zarr"]) {
    nanvolve.write(name, smooth, { overwrite: true });
    assert.deepEqual(nanvolve.read(name).data, smooth.data);
  }
  await useWorkers(nanvolve);
};
