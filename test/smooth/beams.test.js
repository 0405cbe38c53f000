import {
  commonBeam,
  convolve,
  kernels,
  fit as leastSquares,
  models,
  read,
  select,
  smooth,
  smoothFile,
  smoothTo,
  write,
} from "nanvolve";
import { describe, expect, test } from "vitest";
import { useFolder } from "../io/peers.js";
import { arrayOf, expectClose, readFixture, sum, warningsOf } from "../support/arrays.js";
import { describeWithCorpus } from "../support/gates.js";
import { beamOf, gridOf, labelled, numbersOf, pointSource, scene } from "./skies.js";

const file = useFolder();
const SIZE = 65;
const sourceOn = (header, beam) => labelled(pointSource(SIZE, header, beam), header, [beam]);
const map = sourceOn(gridOf(SIZE), [4, 4]);
const SPECTRAL = { CTYPE3: "FREQ", CRVAL3: 1e11, CDELT3: 1e6, CRPIX3: 1 };
const BEAMS = [
  [5, 3, 20],
  [4, 4, 0],
  [5.5, 3.5, 100],
];
const cube = labelled(scene(3, Float32Array), { ...gridOf(64, 35), ...SPECTRAL }, BEAMS);

/** The beam that is `beam` convolved with `kernel`, by Wild's formulas. */
function convolved(...beams) {
  const [a, b, c] = [0, 1, 2].map((term) =>
    sum(
      beams.map(([major, minor, angle = 0]) => {
        const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
        return [
          (major * cos) ** 2 + (minor * sin) ** 2,
          (major * sin) ** 2 + (minor * cos) ** 2,
          2 * (major ** 2 - minor ** 2) * sin * cos,
        ][term];
      }),
    ),
  );
  const t = Math.hypot(a - b, c);
  return [Math.sqrt((a + b + t) / 2), Math.sqrt((a + b - t) / 2), (Math.atan2(c, a - b) * 90) / Math.PI];
}

describe("smoothTo a beam", () => {
  test.each(readFixture("smooth/convolve-to.json").cases)("agrees with spectral-cube: $title", (entry) => {
    const { beams, header, target, middle } = entry;
    const result = smoothTo(labelled(scene(beams.length), header, beams), { beam: beamOf(target) });
    const expected = middle.flat(2);
    const picked = expected.map(
      (_, i) => result.data[(i >> 6) * 4096 + (20 + 3 * ((i >> 3) & 7)) * 64 + 20 + 3 * (i & 7)],
    );
    expectClose({ data: picked, shape: [picked.length] }, expected, 1e-5 * Math.max(...expected));
    expect(result.beam).toEqual(beamOf(target));
  });

  test.each(["(Jy/beam)^2", "Jy2 beam-2", "Jy^2/beam^2"])(
    "scales values in %s by the square of the ratio of areas",
    (unit) => {
      const flat = { ...map, data: map.data.map(() => 1), unit };
      expect(smoothTo(flat, { beam: "8 arcsec" }).data[0]).toBeCloseTo(16, 6);
      expect(smooth(flat, { fwhm: "4 arcsec" }).data[0]).toBeCloseTo(4, 6);
    },
  );

  const narrow = [0.3, 0.7, 1, 1.5, 2.2, 4, 12].flatMap((major) =>
    [0, 3, 10, 22, 30, 45, 63].flatMap((angle) =>
      [0, 0.3, 0.9].map((share) => [major, Math.min(share * major, 2 * share), angle]),
    ),
  );

  test.each([
    [[3, 3], 0, 1],
    [[5, 3, 70], 25, -1],
  ])("takes a source in the beam %j to the target, for kernels down to a tilted line", (beam, turn, parity) => {
    const header = gridOf(SIZE, turn, parity);
    const source = sourceOn(header, beam);
    for (const kernel of narrow) {
      const target = convolved(beam, kernel);
      const result = smoothTo(source, { beam: beamOf(target), boundary: "wrap" });
      expectClose(result, pointSource(SIZE, header, target), 0.008, `with the kernel ${kernel}, pixel`);
      expect(sum(result.data) / (target[0] * target[1])).toBeCloseTo(sum(source.data) / (beam[0] * beam[1]), 6);
    }
  });

  test.each([[[1, 1, 0]], [[1.4, 0, 22]], [[6, 0, 30]]])(
    "gives the fitted widths and peak to 1%% with the kernel %j",
    (kernel) => {
      const target = convolved([3, 3], kernel);
      const { data } = smoothTo(sourceOn(gridOf(SIZE), [3, 3]), { beam: beamOf(target) });
      const [cos, sin] = [Math.cos((target[2] * Math.PI) / 180), Math.sin((target[2] * Math.PI) / 180)];
      const ellipse = (i, { peak, major, minor }) => {
        const [east, north] = [32 - (i % SIZE), Math.floor(i / SIZE) - 32];
        return peak * 16 ** -(((east * sin + north * cos) / major) ** 2 + ((east * cos - north * sin) / minor) ** 2);
      };
      const found = leastSquares(
        models.custom(ellipse, { peak: 2, major: 5, minor: 4 }),
        data.map((_, i) => i),
        data,
      ).model.parameters;
      for (const ratio of [found.peak, found.major / target[0], found.minor / target[1]])
        expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
    },
  );

  test("leaves alone an axis whose width is the target's, to rounding", () => {
    const rows = labelled(
      arrayOf([9, 9], (i) => i % 9),
      { ...gridOf(9), BUNIT: "K" },
      [[4.00001, 4.00001]],
    );
    expectClose(smoothTo(rows, { beam: beamOf([6, 4]) }), rows);
    expect(smoothTo(map, { beam: "4 arcsec" }).data).toEqual(map.data);
  });

  test("scales values per beam and their variance, and no others", () => {
    const [perBeam, kelvin, perPixel] = ["MJY/BEAM", "K", "Jy/pixel"].map((unit) =>
      smoothTo({ ...map, unit }, { beam: "8 arcsec", variance: 2, boundary: "ignore" }),
    );
    expectClose(perBeam, { ...kelvin, data: kelvin.data.map((value) => 4 * value) });
    expectClose(perBeam.variance, { ...kelvin, data: kelvin.variance.data.map((value) => 16 * value) });
    expect(perPixel.data).toEqual(kelvin.data);
  });

  test("keeps a flat map flat beside gaps and edges, if the boundary is ignored", () => {
    const data = map.data.map((_, i) => (i % 97 === 0 || (i > 900 && i < 1400) ? Number.NaN : 2));
    const target = convolved([4, 4], [3, 0, 30]);
    const gain = (target[0] * target[1]) / 16;
    expectClose(
      smoothTo({ ...map, data }, { beam: beamOf(target), boundary: "ignore" }),
      { ...map, data: data.map((value) => gain * value) },
      1e-9,
    );
    for (const options of [
      { gaps: "barrier" },
      { weights: arrayOf(map.shape, (i) => 1 + (i % 3)), boundary: "ignore" },
    ])
      expectClose(
        smoothTo({ ...map, data }, { beam: "8 arcsec", ...options }),
        { ...map, data: data.map((value) => 4 * value) },
        1e-9,
      );
  });

  test("clips against the unscaled trend", () => {
    const noisy = { ...map, data: map.data.map((_, i) => 5 + Math.sin(i * i) + (i === 2000 ? 1e3 : 0)) };
    const result = smoothTo(noisy, { beam: "12 arcsec", clip: 5 });
    expect(result.clipped.data[2000]).toBe(1);
    expect(Math.abs(result.data[2000] / 45 - 1)).toBeLessThan(0.1);
  });

  test("takes the present beam from an edited header, or from `from`", () => {
    const edited = smoothTo(
      { ...map, header: { ...map.header, BMAJ: 2 / 3600, BMIN: 2 / 3600 } },
      { beam: "8 arcsec" },
    );
    expectClose(edited, smoothTo({ ...map, beam: undefined }, { beam: "8 arcsec", from: { beam: "2 arcsec" } }));
    expect(edited.header.BMAJ * 3600).toBeCloseTo(8, 10);
    expect(edited.history.at(-1)).toMatch(
      /^smoothTo: beam 2 arcsec to 8 arcsec, .* scaled by 16; empty sky past edges and in wide blanks; gaps keep$/,
    );
  });

  test.each([
    [map, "3 arcsec"],
    [map, beamOf([9, 3, 33])],
    [cube, "5 arcsec"],
    [cube, beamOf([12, 4, 61])],
  ])("that is too fine names one that works: %#", (data, beam) => {
    let message = "";
    try {
      smoothTo(data, { beam });
    } catch (error) {
      message = error.message;
    }
    const [, text] = /finer than the data's beam.*the nearest that works is beam: (".*?"|{.*})/.exec(message);
    expect(smoothTo(data, { beam: JSON.parse(text.replace(/(\w+):/g, '"$1":')) }).shape).toEqual(data.shape);
  });

  test.each([
    [{ ...map, beam: undefined }, { beam: "9 arcsec" }, /has no beam; pass the present one, as in from/],
    [smooth(map, { box: 3 }), { beam: "9 arcsec" }, /stale beam/],
    [[[1, 2]], { beam: "9 arcsec" }, /needs an image with a scale on the sky/],
    [map, { beam: 9 }, /must be an angle such as "60 arcsec", "common" or/],
    [map, { beam: "9 km" }, /must be an angle/],
    [map, { beam: beamOf([5, 9]) }, /minor is wider/],
    [map, { beam: { ...beamOf([9, 5]), pa: 3 } }, /pa is not an option/],
    [map, { beam: "9 arcsec", fwhm: 3 }, /exactly one of/],
    [map, { beam: "9 arcsec", from: { fwhm: 3 } }, /present resolution as from.beam/],
    [map, { beam: "9 arcsec", order: 2 }, /would miss the target/],
    [cube, { beam: "9 arcsec", axes: [0, 1] }, /both sky axes/],
    [{ ...cube, beam: cube.beam.slice(1) }, { beam: "common" }, /2 beams, but there are 3 planes/],
    [cube, { beam: "common", weights: arrayOf([64, 64], () => 1) }, /needs negative taps; use mask/],
  ])("refuses bad input %#", (data, options, message) => {
    expect(() => smoothTo(data, options)).toThrow(message);
  });
});

describe("a beam for each plane", () => {
  const common = smoothTo(cube, { beam: "common", variance: 1, coverage: true });

  test("gives each plane what it would get alone, in float32", () => {
    expect(common.data).toBeInstanceOf(Float32Array);
    expect(common.beam).toEqual(commonBeam([cube]));
    for (const index of [0, 1, 2]) {
      const alone = smoothTo(select(cube, { FREQ: { index } }), { beam: common.beam, variance: 1, coverage: true });
      const plane = select(common, { FREQ: { index } });
      for (const [own, other] of [
        [plane, alone],
        [plane.variance, alone.variance],
        [plane.coverage, alone.coverage],
      ])
        expectClose(own, other, 1e-5);
    }
  });

  test("gives the same numbers from file to file, in small blocks", async () => {
    write(file("cube.fits"), cube);
    await smoothFile(file("cube.fits"), file("common.fits"), { to: { beam: "common" }, memory: 400_000 });
    const again = read(file("common.fits"));
    expectClose(again, common, 1e-5);
    expect(again.header).not.toHaveProperty("CASAMBM");
    expect(numbersOf(again.beam)[0]).toBeCloseTo(numbersOf(common.beam)[0], 9);
  });

  test("is not mixed across planes until it is common", () => {
    expect(() => smooth(cube, { fwhm: "2 MHz" })).toThrow(/beam: "common"/);
    expect(smooth(common, { fwhm: "2 MHz" }).beam).toEqual(common.beam);
  });

  test("blanks a plane that has none", () => {
    let result;
    const warnings = warningsOf(() => {
      result = smoothTo({ ...cube, beam: cube.beam.with(1, beamOf([0, 0])) }, { beam: "9 arcsec" });
    });
    expect(warnings).toEqual([expect.stringContaining("1 of the 3 planes have no beam")]);
    expect([0, 1, 2].map((plane) => Number.isNaN(result.data[4096 * plane + 2000]))).toEqual([false, true, false]);
  });
});

describe("commonBeam", () => {
  test.each(readFixture("smooth/common-beam.json").cases)(
    "is radio-beam's, and holds every beam: %#",
    ({ beams, common }) => {
      const beam = commonBeam(beams.map(beamOf));
      const [major, minor, angle] = numbersOf(beam);
      // For three or more, radio-beam iterates to a tolerance and then widens its answer by 0.05%.
      const digits = beams.length === 2 ? 8 : 2;
      expect(major / common[0]).toBeCloseTo(1, digits);
      expect(minor / common[1]).toBeCloseTo(1, digits);
      expect((1 - minor / major) * Math.sin(((angle - common[2]) * Math.PI) / 180)).toBeCloseTo(0, digits);
      expect(major * minor).toBeLessThan(common[0] * common[1] * (1 + 1e-9));
      for (const own of beams) expect(smoothTo({ ...map, beam: beamOf(own) }, { beam }).beam).toEqual(beam);
    },
  );

  test("of equal ellipses all round is the circle about them", () => {
    const fan = Array.from({ length: 36 }, (_, i) => beamOf([5, 2, 5 * i]));
    expect(numbersOf(commonBeam(fan))).toEqual([expect.closeTo(5, 8), expect.closeTo(5, 8), 0]);
    expect(commonBeam([map, map])).toEqual(map.beam);
  });

  test("says which array has no beam", () => {
    expect(() => commonBeam([map, { ...map, beam: undefined }])).toThrow(/arrays\[1\] has no beam/);
  });
});

describe("smooth on the sky", () => {
  test.each([
    ["5 arcsec", [5, 5]],
    [5, [5, 5]],
    [beamOf([7, 2, -40]), [7, 2, -40]],
    [beamOf([3, 0, 15]), [3, 0, 15]],
  ])("with a FWHM of %j gives the combined beam, and keeps a source's peak", (fwhm, kernel) => {
    const header = gridOf(SIZE, -70, -1);
    const result = smooth(sourceOn(header, [5, 4, 20]), { fwhm });
    const target = convolved([5, 4, 20], kernel);
    expect(numbersOf(result.beam)).toEqual(target.map((value) => expect.closeTo(value, 6)));
    expectClose(result, pointSource(SIZE, header, target), 2e-3);
  });

  test("scales each plane by its own ratio of areas", () => {
    const [result, kelvin] = ["Jy/beam", "K"].map((unit) => smooth({ ...cube, unit }, { fwhm: "3 arcsec" }));
    BEAMS.forEach((beam, plane) => {
      const [major, minor] = convolved(beam, [3, 3]);
      expect(numbersOf(result.beam[plane])[0]).toBeCloseTo(major, 6);
      expect(result.data[4096 * plane + 2016] / kelvin.data[4096 * plane + 2016]).toBeCloseTo(
        (major * minor) / (beam[0] * beam[1]),
        5,
      );
    });
  });

  test("with another kernel leaves the beam stale, which warns when written and is still so when read", () => {
    const boxed = smooth(smooth(map, { box: 3 }), { fwhm: 2 });
    expect(boxed.history.at(-1)).toMatch(/the beam is stale$/);
    expect(warningsOf(() => write(file("stale.fits"), boxed))).toEqual([expect.stringMatching(/stale.*smoothTo/)]);
    expect(() => smoothTo(read(file("stale.fits")), { beam: "9 arcsec" })).toThrow(/stale beam/);
    const mended = smoothTo(read(file("stale.fits")), { beam: "9 arcsec", from: { beam: "5 arcsec" } });
    expect(warningsOf(() => write(file("mended.fits"), mended))).toEqual([]);
    expect(read(file("mended.fits")).header).not.toHaveProperty("BEAMSTAL");
  });
});

describeWithCorpus("real maps", (corpus) => {
  test("the Bolocam map keeps its flux at 60 arcsec", () => {
    const before = read(corpus("real/gc_bolocam_gps.fits"));
    const flux = ({ data, beam }) => sum(data.filter(Number.isFinite)) / Number.parseFloat(beam.major) ** 2;
    expect(flux(smoothTo(before, { beam: "60 arcsec", boundary: "ignore" })) / flux(before)).toBeCloseTo(1, 3);
    // On an empty sky, each sample keeps the share of the kernel that lands on the map. Its inner part has no gap to bridge.
    const inner = select(before, { GLAT: { index: [150, 490] }, GLON: { index: [150, 490] } });
    expect(inner.data.some(Number.isNaN)).toBe(false);
    const kernel = kernels.gaussian({ fwhm: Math.sqrt(60 ** 2 - 33 ** 2) / 7.2, ndim: 2, size: 31 });
    const shares = convolve(
      arrayOf(inner.shape, () => 1),
      kernel,
    ).data;
    const kept = { ...inner, data: shares.map((share, i) => share * inner.data[i]) };
    expect(flux(smoothTo(inner, { beam: "60 arcsec" })) / flux(kept)).toBeCloseTo(1, 5);
  });
});
