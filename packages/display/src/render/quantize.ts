/** Pixels as indices into a palette of red, green and blue. */
export interface Indexed {
  data: Uint8Array;
  palette: number[][];
}

/** With more than this share of pixels outside the palette, as in a photograph, the loss would show. */
const MOST_STRAYS = 0.02;

/** The palette's other entries are kept for rare colours with no near neighbour, such as the end of a colour bar. */
const COMMONEST = 192;

/**
 * Reduces RGBA pixels to 256 of 65,536 cells of colour, each at its pixels' mean; undefined where that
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
  const { palette, nearest } = choosePalette(colors, (rank) => counts[used[rank]]);
  const entries = new Uint8Array(counts.length);
  used.forEach((cell, rank) => {
    entries[cell] = nearest[rank];
  });
  return { data: new Uint8Array(cells.map((cell) => entries[cell])), palette };
}

/** `colors` come commonest first. Past those, each entry is the colour whose pixels have the most squared error so far. */
function choosePalette(colors: number[][], countOf: (rank: number) => number) {
  const palette: number[][] = [];
  const nearest = new Uint8Array(colors.length);
  const errors = new Float64Array(colors.length).fill(Infinity);
  let worst = 0;
  while (palette.length < Math.min(256, colors.length)) {
    const entry = colors[palette.length < COMMONEST ? palette.length : worst];
    colors.forEach((color, rank) => {
      const distance = (entry[0] - color[0]) ** 2 + (entry[1] - color[1]) ** 2 + (entry[2] - color[2]) ** 2;
      const error = countOf(rank) * distance;
      if (error >= errors[rank]) return;
      errors[rank] = error;
      nearest[rank] = palette.length;
    });
    worst = errors.reduce((most, error, rank) => (error > errors[most] ? rank : most), 0);
    palette.push(entry);
  }
  return { palette, nearest };
}
