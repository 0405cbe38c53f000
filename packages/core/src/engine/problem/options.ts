// The choices that users make by name.

/**
 * What lies outside the data `a b c`.
 * - "fill": `fillValue`, which counts as data
 * - "ignore": missing samples, always interpolated, so edges don't dim
 * - "extend": `a a | a b c`; "wrap": `b c | a b c`; "reflect": `b a | a b c`; "mirror": `c b | a b c`
 * - "none": nothing; the output is 0 wherever the kernel leaves the array
 */
export type Boundary = "fill" | "ignore" | "extend" | "wrap" | "reflect" | "mirror" | "none";

/** Which outputs to keep: one for each sample, all that the kernel can reach, or those that need no padding. */
export type Mode = "same" | "full" | "valid";

/**
 * What a missing sample contributes.
 * - "interpolate": the mean of the window's valid samples, weighted by |k|
 * - "renormalize": nothing, and the rest is scaled by sum(k) / sum_valid(k), as astropy does
 * - "fill": `fillValue`
 * - "propagate": NaN
 */
export type NanTreatment = "interpolate" | "renormalize" | "fill" | "propagate";

/** An algorithm. All give the same answer. */
export type Method = "direct" | "separable" | "fft";
