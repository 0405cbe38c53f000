import { convert, dateOfTime, periodOf, quantityOf, timeOfDate } from "@nanvolve/core/internal";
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
  ["3 keV", "keV", 3],
])("%s in %s is %d", (text, unit, expected) => expect(convert(quantityOf(text), unit)).toBeCloseTo(expected, 10));

test.each([
  ["1 km", "deg"],
  ["1 keV", "eV"],
  ["1 Jy/beam", "m/s"],
])("%s does not convert to %s", (text, unit) => expect(convert(quantityOf(text), unit)).toBeUndefined());

test("Gregorian dates agree with Date", () => {
  for (let time = Date.UTC(1599, 0, 1); time < Date.UTC(2401, 0, 1); time += 97.25 * 864e5) {
    const date = new Date(time);
    expect(dateOfTime(time).slice(0, 3)).toEqual([date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()]);
    expect(timeOfDate(dateOfTime(time))).toBe(time);
  }
  expect(periodOf("2024-02-01T00:30+01:00")[0]).toBe(Date.parse("2024-02-01T00:30+01:00"));
});
