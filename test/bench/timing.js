/** As Python's, so that peers are judged alike. */
export function median(values) {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

/** The milliseconds of each call that fits in this time, and of one at least. */
export function turn(call, seconds) {
  const times = [];
  for (let total = 0; total < 1000 * seconds; total += times.at(-1)) {
    const start = performance.now();
    call();
    times.push(performance.now() - start);
  }
  return times;
}

/** The median time of a call over about `seconds`, after half as long to warm up the compilers and workers. */
export function medianMs(call, seconds = 2) {
  turn(call, seconds / 2);
  return median(turn(call, seconds));
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Three significant digits. */
export const rounded = (value) => String(Number(value.toPrecision(3)));

export const times = (ratio) => `${ratio.toFixed(1)}×`;

/** Prints a Markdown table. */
export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

/**
 * The median milliseconds of each call. They take turns, so that a change in the machine's pace meets them all.
 * If `isRehearsed`, each is made once more just before it is timed, so that none inherits what another left behind.
 */
export function interleavedMs(calls, rounds = 15, isRehearsed = false) {
  const samples = calls.map(() => []);
  for (let round = -2; round < rounds; round++) {
    calls.forEach((call, index) => {
      if (isRehearsed) call();
      const start = performance.now();
      call();
      if (round >= 0) samples[index].push(performance.now() - start);
    });
  }
  return samples.map(median);
}
