// Only type-checked. Each expected error fails the check if the declarations have decayed to `any`.
import { compare, convolve, kernels, read } from "nanvolve";

const map = read("data/parkes-1904-66.fits");
const smooth = convolve(map, kernels.gaussian({ sigma: 2, ndim: 2 }), { boundary: "ignore" });
export const samples: Float32Array | Float64Array = smooth.data;
export const total: number = smooth.data.reduce((sum, value) => sum + value, 0);
compare(map, smooth);

// @ts-expect-error: not a boundary
convolve(map, [1], { boundary: "nearest" });
// @ts-expect-error: samples are numbers
export const text: string = smooth.data[0];
// @ts-expect-error: a path is a string
read(66);
// @ts-expect-error: not an array
compare(map, true);
