/** Pixels as indices into a palette of red, green and blue. */
export interface Indexed {
  data: Uint8Array;
  palette: number[][];
}

/** With more than this share of pixels outside the palette, as in a photograph, the loss would show. */
const MOST_STRAYS = 0.02;

/**
 * Reduces RGBA pixels to the 256 commonest of 65,536 cells of colour, each at its pixels' mean; undefined where that
 * would show. A figure is two colour ramps and some text, so it fits, and its PNG shrinks to less than half.
 */
export function quantize(pixels: Uint8Array): Indexed | undefined {
  const cells = new Uint16Array(pixels.length / 4);
  const counts = new Uint32Array(65_536);
  const sums = new Float64Array(3 * counts.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = ((pixels[4 * i] >> 3) << 11) | ((pixels[4 * i + 1] >> 2) << 5) | (pixels[4 * i + 2] >> 3);
    cells[i] = cell;
    counts[cell]++;
    for (let channel = 0; channel < 3; channel++) sums[3 * cell + channel] += pixels[4 * i + channel];
  }
  const used = [...counts.keys()].filter((cell) => counts[cell] > 0).sort((a, b) => counts[b] - counts[a]);
  const strays = used.slice(256).reduce((sum, cell) => sum + counts[cell], 0);
  if (strays > MOST_STRAYS * cells.length) return undefined;

  const colors = used.map((cell) => [0, 1, 2].map((channel) => Math.round(sums[3 * cell + channel] / counts[cell])));
  const palette = colors.slice(0, 256);
  const entries = new Uint8Array(counts.length);
  used.forEach((cell, rank) => {
    entries[cell] = rank < 256 ? rank : nearestEntry(colors[rank], palette);
  });
  return { data: new Uint8Array(cells.map((cell) => entries[cell])), palette };
}

function nearestEntry([red, green, blue]: number[], palette: number[][]): number {
  const distances = palette.map((entry) => (entry[0] - red) ** 2 + (entry[1] - green) ** 2 + (entry[2] - blue) ** 2);
  return distances.indexOf(Math.min(...distances));
}
