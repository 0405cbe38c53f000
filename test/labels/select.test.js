import { select } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";

const picks = (axis, what) => [...select(labelled([{ name: "a", ...axis }]), { a: what }).data];

describe("along one axis", () => {
  const velocity = { unit: "m s-1", at: steps(5, 4000, -1000) };
  const months = { kind: "date", at: steps(14, 0, 1).map((month) => Date.UTC(1990, month, 15)) };
  const noleap = { unit: "days since 2000-01-01", calendar: "noleap", at: steps(800, 0, 1) };
  const globe = { unit: "degrees_east", at: steps(12, 0, 30) };

  test.each([
    [velocity, 2400, [2]],
    [velocity, "3 km/s", [1]],
    [velocity, ["1 km/s", 3000], [1, 2, 3]],
    [velocity, [3000, -Infinity], [1, 2, 3, 4]],
    [velocity, { index: [1, 3] }, [1, 2]],
    [{ at: [5, 1, NaN, 3, 9, 2] }, [1, 3], [1, 3, 5]],
    [{ at: [0.1, 0.2, 0.3].map(Math.fround) }, [0.1, 0.3], [0, 1, 2]],
    [months, "1990-03", [2]],
    [months, ["1990-11", "1991"], [10, 11, 12, 13]],
    [months, new Date("1990-06-20"), [5]],
    [noleap, "2001-03-01", [365 + 31 + 28]],
    [{ ...noleap, calendar: "360_day" }, "2001-02-30", [360 + 59]],
    [{ unit: "MJD", at: steps(3, 51543, 1) }, "2000-01-01", [1]],
    [globe, -30, [11]],
    [globe, [300, 30], [10, 11, 0, 1]],
    [globe, [60, 120], [2, 3, 4]],
    [{ ...globe, at: steps(13, 0, 30) }, [-30, 30], [11, 0, 1]],
    [{ ...globe, at: steps(12, 330, -30) }, [-30, 30], [10, 11, 0]],
  ])("case %#: %j", (axis, what, expected) => expect(picks(axis, what)).toEqual(expected));

  test("longitudes stay in order across the seam", () => {
    const { coords } = select(labelled([{ name: "lon", ...globe }]), { lon: [-60, 30] });
    expect([...coords[0]]).toEqual([-60, -30, 0, 30]);
  });

  test("a wavelength finds its place on a loglam axis", () => {
    expect([...select(labelled([{ name: "loglam", at: [3, 3.5, 4] }]), { loglam: "1 um" }).data]).toEqual([2]);
  });

  test.each([
    [velocity, 4600, "outside the axis; a runs from 0 m s-1 to 4000 m s-1"],
    [velocity, [5000, 6000], "holds no sample"],
    [velocity, "3 km", "that axis is in m s-1"],
    [velocity, { index: 5 }, "from 0 to 4"],
    [months, [1990, 1991], 'for a year, pass "1990"'],
    [months, "1995", "runs from 1990-01-15 to 1991-02-15"],
    [noleap, "2000-02-29", "days since"],
    [{ ...globe, at: steps(5, 0, 10) }, [30, 10], "pass [10, 30]"],
  ])("refusal %#", (axis, what, message) => expect(() => picks(axis, what)).toThrow(message));
});

describe("the labels", () => {
  const beam = (width) => ({ major: `${width} arcsec`, minor: "1 arcsec", angle: 0 });
  const pixels = (name, count) => ({ name, kind: "index", role: "sky", at: steps(count, 0, 1) });
  const matrix = [
    [-1, 0],
    [0, 1],
  ];
  const cube = labelled([{ name: "FREQ", unit: "GHz", at: [1, 2, 3] }, pixels("y", 4), pixels("x", 5)], {
    beam: [4, 3, 2].map(beam),
    sky: { names: ["RA", "DEC"], projection: "TAN", reference: [0, 0], referencePixel: [2, 2], matrix },
    header: { OBJECT: "M31" },
  });

  test("a plane of a cube has its own beam, a shifted reference pixel and a history", () => {
    const plane = select(cube, { spectral: "2000 MHz", x: { index: [3, 5] } });
    expect([...plane.data]).toEqual([23, 24, 28, 29, 33, 34, 38, 39]);
    expect(plane).toMatchObject({ shape: [4, 2], beam: beam(3), header: cube.header, unit: "K" });
    expect(plane.sky.referencePixel).toEqual([-1, 2]);
    expect(plane.history).toEqual(["select: FREQ 2 GHz, x 3 to 4"]);
    expect(structuredClone(plane)).toEqual(plane);
  });

  test("cuts are counted from the array that was read", () => {
    const twice = select(select(cube, { 0: 3, x: [1, 4] }), { x: [2, 3] });
    expect(twice.provenance.cuts).toEqual([
      { axis: null, first: 2, step: 1 },
      { axis: 0, first: 0, step: 1 },
      { axis: 1, first: 3, step: 1 },
    ]);
  });

  test("a turned map's corner moves along its rows and columns", () => {
    const crs = { isGeographic: false, unit: "m", axes: [1, 2], transform: [3, 4, 100, 4, -3, 200] };
    const part = select({ ...cube, crs }, { FREQ: 1, y: [1, 3], x: [2, 4] });
    expect(part.crs).toMatchObject({ axes: [0, 1], transform: [3, 4, 110, 4, -3, 205] });
  });

  test("a variance is cut with its values, and plain data stays plain", () => {
    const plain = { ...arrayOf([2, 3], (i) => i), variance: arrayOf([2, 3], (i) => 10 * i) };
    expect(select(plain, { 1: 2 })).toEqual({
      data: Float64Array.of(2, 5),
      shape: [2],
      variance: { data: Float64Array.of(20, 50), shape: [2] },
    });
  });

  test("an unknown axis, or coordinates that do not fit, are refused", () => {
    expect(() => select(cube, { frq: 1 })).toThrow("y (angles on the sky), x (angles on the sky); did you mean FREQ?");
    expect(() => select({ ...cube, coords: [[1], [1], [1]] }, {})).toThrow("has 1 coordinates, but that axis has 3");
  });
});

test("coordinates that were edited in place are seen, wherever the edit lies", () => {
  for (const step of [1, -1]) {
    const series = labelled([{ name: "a", at: steps(23, 0, step) }]);
    const [coords] = series.coords;
    for (let edited = 0; edited < coords.length; edited++) {
      select(series, { a: [8 * step, 11 * step] });
      coords[edited] = 9.5 * step;
      const inside = [...coords.keys()].filter((i) => coords[i] * step >= 8 && coords[i] * step <= 11);
      expect([...select(series, { a: [8 * step, 11 * step] }).data]).toEqual(inside);
      coords[edited] = edited * step;
    }
  }
});
