// How the noise of neighbouring samples is correlated, as plain data and as one short text.

/**
 * One kernel that white noise was seen through, along one axis or two. It is a Gaussian unless it has `lags`.
 */
export interface CorrelationTerm {
  axes: number[];
  /** For each axis, in samples: a Gaussian's FWHM as projected on that axis, or the distance from one lag to the next. */
  widths: number[];
  /** Whether the width is in the coordinates of an uneven axis instead. */
  inCoords?: boolean;
  /** Of a Gaussian along two axes, from -1 to 1: the mixed term of its covariance, over the product of its two sigmas. */
  tilt?: number;
  /** The kernel's autocorrelation at 1, 2, … widths. It is 1 at 0, linear between lags, and 0 from one past the last. */
  lags?: number[];
  /** Where the widths vary along some axis: their factors at evenly spaced places, from its first sample to its last. */
  stretch?: { axis: number; factors: number[] };
}

/**
 * The kernels that white noise was seen through, one after another. With none, the samples are independent. "unknown" follows
 * a step that no kernel describes.
 */
export type Correlation = CorrelationTerm[] | "unknown";

const brief = (numbers: number[]) => numbers.map((number) => Number(number.toPrecision(4))).join(",");

/** For a keyword or an attribute: "axes=2,1 fwhm=4.5,3 tilt=0.2; axes=3 step=5 lags=". Axes count from the last, which is 1. */
export function correlationToText(correlation: Correlation, rank: number): string {
  if (correlation === "unknown") return correlation;
  const terms = correlation.map(({ axes, widths, inCoords, tilt, lags, stretch }) =>
    [
      `axes=${axes.map((axis) => rank - axis)} ${lags ? "step" : "fwhm"}=${brief(widths)}`,
      inCoords && "coords=1",
      tilt && `tilt=${brief([tilt])}`,
      lags && `lags=${brief(lags)}`,
      stretch && `along=${rank - stretch.axis} stretch=${brief(stretch.factors)}`,
    ]
      .filter(Boolean)
      .join(" "),
  );
  return terms.join("; ") || "none";
}

/** The reverse of {@link correlationToText}. A text that is damaged, or is of other axes, gives "unknown". */
export function correlationFromText(text: string, rank: number): Correlation {
  if (text.trim() === "none") return [];
  const terms = text.split(";").map((part): CorrelationTerm => {
    const fields = new Map(
      [...part.matchAll(/(\w+)=(\S*)/g)].map(([, key, list]) => [key, list ? list.split(",").map(Number) : []]),
    );
    const [tilt, lags, along, factors] = ["tilt", "lags", "along", "stretch"].map((key) => fields.get(key));
    return {
      axes: (fields.get("axes") ?? []).map((number) => rank - number),
      widths: fields.get(lags ? "step" : "fwhm") ?? [],
      ...(fields.has("coords") && { inCoords: true }),
      ...(tilt && { tilt: tilt[0] }),
      ...(lags && { lags }),
      ...(factors && { stretch: { axis: rank - (along?.[0] ?? 0), factors } }),
    };
  });
  return terms.every((term) => isTerm(term, rank)) ? terms : "unknown";
}

/** Whether a term makes sense for an array of this rank. */
export function isTerm({ axes, widths, tilt = 0, lags, stretch }: CorrelationTerm, rank: number): boolean {
  const isAxis = (axis: number) => Number.isInteger(axis) && axis >= 0 && axis < rank;
  const isPositive = (number: number) => number > 0 && Number.isFinite(number);
  return (
    (axes.length === 1 || (axes.length === 2 && axes[0] !== axes[1] && !lags)) &&
    axes.every(isAxis) &&
    widths.length === axes.length &&
    widths.every(isPositive) &&
    Math.abs(tilt) <= 1 &&
    (lags ?? []).every((lag) => Math.abs(lag) <= 1) &&
    (!stretch || (isAxis(stretch.axis) && stretch.factors.length > 0 && stretch.factors.every(isPositive)))
  );
}
