import { smooth } from "@nanvolve/core";
import {
  conversionFactor,
  convert,
  dateOfTime,
  parseUnit,
  periodOf,
  powerOfBeamIn,
  powerOfUnit,
  productOfUnits,
  quantityOf,
  quotientOfUnits,
  timeOfDate,
} from "@nanvolve/core/internal";
import { expect, test } from "vitest";

test.each([
  ["60arcsec", "arcmin", 1],
  ["30'", "degrees_east", 0.5],
  ["0.5 km/s", "m s-1", 500],
  ["1 km s**-1", "M/S", 1000],
  ["2 nm", "Angstroms", 20],
  ["12 h", "BJD - 2454833", 0.5],
  ["2 weeks", "hours since 1900-01-01 00:00:0.0", 336],
  ["1e3 mHz", "HZ", 1],
  ["2 MHZ", "kHz", 2000],
  ["3 keV", "eV", 3000],
  ["25 hPa", "Pa", 2500],
  ["2 kpc", "pc", 2000],
  ["10 dbar", "decibar", 10],
  ["4 cm-1", "1/cm", 4],
  ["4/cm", "m⁻¹", 400],
  ["30D", "h", 720],
  ["2W", "d", 14],
  ["2W-SUN", "d", 14],
  ["2QE-DEC", "yr", 0.5],
  ["250 km", "100 km", 2.5],
  ["3 m", "10**-3 km", 3],
  ["1 US survey foot", "m", 1200 / 3937],
  ["2 kyr", "Ma", 0.002],
  ["2 kms-1", "ms-1", 2000],
  ["5 psu", "psu", 5],
  ["1 mJy/beam km/s", "JY/B*M/S", 1],
  ["1 1E-17 erg/cm^2/s/Ang", "10^-20 W m-2 Angstrom-1", 1],
  ["1 V/sqrt(Hz)", "mV Hz^(-1/2)", 1000],
])("%s in %s is %d", (text, unit, expected) => expect(convert(quantityOf(text), unit)).toBeCloseTo(expected, 10));

test.each([
  ["1 km", "deg"],
  ["300 K", "degC"],
  ["1", "ppm"],
  ["1 ha", "s"],
  ["1 constructor", "toString"],
  ["1 Jy/beam", "m/s"],
])("%s does not convert to %s", (text, unit) => expect(convert(quantityOf(text), unit)).toBeUndefined());

test.each([
  ["Jy/beam.km/s", 1, "Jy 1, beam -1, km 1, s -1"],
  ["10**(-20)*erg/s/cm**2", 1e-20, "erg 1, s -1, cm -2"],
  ["W/(m2 sr)", 1, "W 1, m -2, sr -1"],
  ["L/100 km", 0.01, "L 1, km -1"],
  ["W/m2K", 1, "W 1, m -2, K -1"],
  ["Wm-2 sr-1", 1, "Wm-2 1, sr -1"],
  ["e-/s", 1, "e- 1, s -1"],
  ["counts per pixel", 1, "counts 1, pixel -1"],
  ["umol CO2 m^{-2}", 1, "umol 1, CO2 1, m -2"],
  ["log(Hz)", 1, "log(Hz) 1"],
  ["(relative flux)^2", 1, "relative flux 2"],
  ["m (above, roughly", 1, "m (above, roughly 1"],
])("%s is %d times %s", (text, factor, terms) => {
  const parsed = parseUnit(text);
  expect([parsed.factor, parsed.terms.map(({ symbol, power }) => `${symbol} ${power}`).join(", ")]).toEqual([
    factor,
    terms,
  ]);
});

test("products, quotients and powers join the powers of each symbol", () => {
  expect(productOfUnits("V/Hz^(1/2)", "Hz")).toBe("V Hz^(1/2)");
  expect(productOfUnits("Jy/beam", "km/s")).toBe("Jy beam-1 km/s");
  expect([powerOfUnit("Wm-2", 2), productOfUnits("K/psu", "m")]).toEqual(["(Wm-2)^2", "K psu^-1 m"]);
  expect(productOfUnits("1/s", "s")).toBe("1");
  expect([quotientOfUnits("ppm", "d"), quotientOfUnits("", "d", 2), quotientOfUnits("K", "km/s")]).toEqual([
    "ppm/d",
    "1/d2",
    "K km-1 s",
  ]);
  expect(["m s-1", "1e-17 erg/s", "deg C", "psu", "1", ""].map((unit) => powerOfUnit(unit, 2))).toEqual([
    "m2 s-2",
    "1e-34 erg2/s2",
    "(deg C)^2",
    "psu^2",
    "1",
    "",
  ]);
});

test("a variance converts to the square of its values' unit", () => {
  expect(conversionFactor("(mJy/beam)^2", powerOfUnit("Jy/beam", 2))).toBeCloseTo(1e-6, 18);
  expect(conversionFactor("K2", powerOfUnit("deg C", 2))).toBe(1);
  expect(conversionFactor("Jy/beam", powerOfUnit("Jy/beam", 2))).toBeUndefined();
  expect(["Jy2 km2 / (beam2 s2)", "Jy/beam", "K", "beam2/Jy2"].map(powerOfBeamIn)).toEqual([2, 1, 0, -2]);
});

test.each([
  ["2 nm", "cm-1", (nm) => 1e7 / nm],
  ["2 nm", "THz", (nm) => 299_792.458 / nm],
  ["2 nm", "eV", (nm) => 1239.841984332 / nm],
])("a width of %s serves an axis in %s", (sigma, unit, fromNanometres) => {
  const wavelengths = Array.from({ length: 201 }, (_, i) => 450 + i / 2);
  const data = wavelengths.map((nm) => Math.exp(-0.5 * ((nm - 500) / 1.5) ** 2));
  const axisInfo = [{ name: "x", unit, kind: "number" }];
  const result = smooth({ data, shape: [201], coords: [wavelengths.map(fromNanometres)], axisInfo }, { sigma });
  expect(result.data[100]).toBeCloseTo(1.5 / 2.5, 5);
});

test("a width in frequency serves wavelengths, but not a map's metres", () => {
  const at = Array.from({ length: 201 }, (_, i) => 299_792.458 / (550 + i / 2));
  const data = at.map((_, i) => Math.exp(-0.5 * ((i - 100) / 3) ** 2));
  const along = (unit) => ({ data, shape: [201], coords: [at], axisInfo: [{ name: "x", unit, kind: "number" }] });
  expect(smooth(along("nm"), { sigma: "2 THz" }).data[100]).toBeCloseTo(1.5 / 2.5, 5);
  expect(() => smooth(along("m"), { sigma: "2 THz" })).toThrow("fits none");
});

test("Gregorian dates agree with Date", () => {
  for (let time = Date.UTC(1599, 0, 1); time < Date.UTC(2401, 0, 1); time += 97.25 * 864e5) {
    const date = new Date(time);
    expect(dateOfTime(time).slice(0, 3)).toEqual([date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()]);
    expect(timeOfDate(dateOfTime(time))).toBe(time);
  }
  expect(periodOf("2024-02-01T00:30+01:00")[0]).toBe(Date.parse("2024-02-01T00:30+01:00"));
});
