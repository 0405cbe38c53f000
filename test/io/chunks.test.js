// Our own Deflate and HDF5 chunks, against zlib and the NetCDF library, at sizes that use threads.
import { readFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { encode, read, smoothFile, write } from "@nanvolve/io";
import { expect, test } from "vitest";
import { runPython } from "../support/python.js";
import { normal, seeded } from "../support/random.js";
import { useFolder } from "./peers.js";

const file = useFolder();
const bytesOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);

/** Bytes whose counts halve from each value to the next need codes that are longer than Deflate allows. */
const skewed = (random) => new Float32Array(Uint8Array.from({ length: 4 }, () => -Math.log2(random())).buffer)[0];

const FIELDS = {
  "all digits": (random) => normal(random),
  coarse: (random) => (random() < 0.01 ? NaN : Math.round(64 * normal(random)) / 64),
  "one value": () => 1,
  "long runs": (_, i) => Math.floor(i / 1000),
  "far repeats": (_, i) => Math.sin(i % 8192) + Math.sin(i % 2 ? 0 : i % 8193),
  "runs of any length": (random, i) => (Math.sin(i ** 1.5 / 900) > 0 ? Infinity : random()),
  skewed,
};

test.each(Object.keys(FIELDS))("zlib unpacks a tile of %s, which is about as small as its own", (name) => {
  for (const [seed, Type] of [Float32Array, Float64Array].entries()) {
    const random = seeded(seed + 1);
    const data = Type.from({ length: 256 * 256 }, (_, i) => FIELDS[name](random, i));
    // The one tile follows the file's header.
    const tile = encode({ data, shape: [256, 256] }, { format: "tiff" }).subarray(16);
    const { buffer, engine } = inflateSync(tile, { info: true });
    expect(buffer.equals(bytesOf(data))).toBe(true);
    expect(engine.bytesWritten).toBeLessThan(1.25 * deflateSync(bytesOf(data), { level: 1 }).length + 4000);
  }
});

test("a large map comes back from its tiles", () => {
  const random = seeded(3);
  const data = Float32Array.from({ length: 1500 * 1700 }, () => FIELDS.coarse(random));
  for (let round = 0; round < 8; round++) {
    write(file("map.tif"), { data, shape: [1500, 1700] }, { overwrite: true });
    expect(bytesOf(read(file("map.tif")).data).equals(bytesOf(data))).toBe(true);
  }
});

const MAKE = `
import sys, netCDF4, numpy as np
random = np.random.default_rng(4)
with netCDF4.Dataset(sys.argv[1], "w") as file:
    for name, length in {"time": None, "y": 251, "x": 403}.items(): file.createDimension(name, length)
    def add(name, kind, chunks, **more):
        return file.createVariable(name, kind, ("time", "y", "x"), chunksizes=chunks, **{"zlib": True, **more})
    add("sst", "f4", (3, 100, 150), fill_value=np.nan)[:] = random.normal(size=(23, 251, 403)).round(2)
    add("n_obs", "i1", (23, 41, 101))[:] = random.integers(0, 5, (23, 251, 403))
    add("quality_flag", "i8", (1, 64, 64), zlib=False)[:] = np.zeros((23, 251, 403))
    add("count", "i2", (1, 2, 403), fill_value=-7)[5:] = random.integers(0, 300, (18, 251, 403))
    file.createDimension("n", 4096 * 4200)
    file.createVariable("deep_count", "u1", "n", chunksizes=[4096], zlib=True)[:] = np.arange(4096 * 4200) // 4099
    for name in ("sst", "count"): np.save(f"{sys.argv[1]}.{name}.npy", file[name][:].astype("f4").filled(np.nan))
`;

const CHECK = `
import sys, netCDF4, numpy as np
with netCDF4.Dataset(sys.argv[1]) as given, netCDF4.Dataset(sys.argv[2], "a") as ours:
    for name in ("n_obs", "quality_flag", "count", "deep_count"):
        assert ours[name].chunking() == given[name].chunking() or name == "count", name
        assert ours[name].dtype == given[name].dtype and np.array_equal(ours[name][:].data, given[name][:].data), name
    sst = given["sst"][:].data.astype("f8")
    assert np.allclose(ours["sst"][1:22], (sst[:-2] + sst[1:-1] + sst[2:]) / 3, atol=1e-5)
    for name in ("sst", "n_obs", "quality_flag"): ours[name][23:90] = 3
with netCDF4.Dataset(sys.argv[1]) as given, netCDF4.Dataset(sys.argv[2]) as ours:
    for name in ("n_obs", "quality_flag"):
        assert np.array_equal(ours[name][:23], given[name][:]) and (ours[name][23:] == 3).all(), name
print("same")
`;

test("NetCDF's chunks are read, and its library reads ours and adds records to them", async () => {
  const [source, target] = [file("in.nc"), file("out.nc")];
  runPython(MAKE, [source]);
  for (const variable of ["sst", "count", "sst"]) {
    const expected = readFileSync(`${source}.${variable}.npy`).subarray(128);
    expect(bytesOf(Float32Array.from(read(source, { variable, flags: false }).data)).equals(expected)).toBe(true);
  }
  await smoothFile(source, target, { box: 3, axes: "time" });
  expect(runPython(CHECK, [source, target]).trim()).toBe("same");
}, 120_000);

test.each(["zarr2", "zarr3"])(
  "a large %s store is what xarray reads, and comes back whole or in part",
  (format) => {
    const random = seeded(5);
    const array = {
      data: Float32Array.from({ length: 9 * 601 * 703 }, () => FIELDS.coarse(random)),
      shape: [9, 601, 703],
    };
    const path = file(`${format}.zarr`);
    for (let round = 0; round < 3; round++) write(path, array, { format, overwrite: true });
    runPython(
      "import sys, numpy, xarray; [own] = xarray.open_zarr(sys.argv[1]).values(); numpy.save(sys.argv[2], own)",
      [path, file("zarr.npy")],
    );
    expect(readFileSync(file("zarr.npy")).subarray(128).equals(bytesOf(array.data))).toBe(true);
    const select = { 0: { index: [1, 8] }, 1: { index: [7, 590] }, 2: { index: [100, 701] } };
    for (const options of [{}, { select }])
      expect(bytesOf(read(path, options).data).equals(bytesOf(read(file("zarr.npy"), options).data))).toBe(true);
  },
  120_000,
);
