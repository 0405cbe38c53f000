// One kernel is often applied to many arrays, so each thread keeps the last spectrum that it worked out.

/** Doubles in the largest spectrum that is kept: 8 MB. */
const LARGEST = 2 ** 20;

let last: { layout: string; kernel: Float64Array; spectrum: Float64Array } | undefined;

/** Fills `spectrum`, from memory if this kernel and layout were the last, and otherwise by calling `compute`. */
export function keepingSpectrum(
  layout: string,
  kernel: Float64Array,
  spectrum: Float64Array,
  compute: () => void,
): void {
  if (last?.layout === layout && sameTaps(last.kernel, kernel)) spectrum.set(last.spectrum);
  else {
    compute();
    if (spectrum.length <= LARGEST) last = { layout, kernel: kernel.slice(), spectrum: spectrum.slice() };
  }
}

function sameTaps(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
