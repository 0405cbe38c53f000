import { expect, test } from "vitest";
import { inFlags } from "../../src/cli/messages.ts";

test.each([
  ['first bring them to one with smoothTo(data, { beam: "common" })', 'first bring them to one with --beam "common"'],
  ['as in from: { beam: "46 arcsec" }', 'as in --from-beam "46 arcsec"'],
  ["give it with smoothTo's from: { beam }", "give it with --from-beam"],
  ["from.sigma is 0 or NaN everywhere", "--from-sigma is 0 or NaN everywhere"],
  [
    'the nearest that works is beam: { major: "2 arcsec", minor: "1 arcsec", angle: -30 }',
    'the nearest that works is --beam "2 arcsec","1 arcsec",-30',
  ],
  ["which cannot go with weights; use mask", "which cannot go with --weights; use --mask"],
  ["say which in axes, or give the width a unit", "say which in --axes, or give the width a unit"],
  ["read needs { skipRows: 1, x: null, column: 0 }", "read needs --skip-rows 1 --x none --column 0"],
  ["cut it with select, as in select: { 0: { index: 2 } }", "cut it with --select, as in --select '0=[2]'"],
  ["read a part with select, or smooth it with smoothFile", "read a part with --select"],
  ["pass century: 1900 to confirm that", "pass --century 1900 to confirm that"],
])("%s", (message, flags) => {
  expect(inFlags(message)).toBe(flags);
});
