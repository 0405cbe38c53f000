// States and settings of earlier versions, as those of the present one. Where a correction changes their numbers, a notice says so.
import { isAmong, SHAPED_KERNELS } from "./recipe.js";
import type { Summary } from "./source.js";
import { FWHM_PER_SIGMA } from "./widths.js";

export type Fields = Record<string, unknown>;

export const fieldsOf = (value: unknown) => (typeof value === "object" && value !== null ? value : {}) as Fields;

/** Versions 1 and 2 sent the kernels in samples to `convolve`, with these options. */
const OF_CONVOLVE = { boundary: "ignore", nanTreatment: "interpolate", normalizeKernel: true, preserveNan: false };

/** Version 2's names for the kernels that it sent to `smooth`. */
const OF_SMOOTH: Fields = { smooth: "gaussian", mean: "box", beam: "beam", resolvingPower: "resolvingPower" };

const ERROR_KINDS: Fields = { sigma: "sigma", variance: "variance", inverseVariance: "ivar" };

/** Version 1 had only the kernels in samples, and cubes of three axes. */
export function stateFrom1(state: Fields): Fields {
  const { cubeDirection, kernel = "gaussian", ...recipe } = fieldsOf(state.recipe);
  const { slice, ...display } = fieldsOf(state.display);
  return {
    ...state,
    version: 2,
    recipe: { ...recipe, kernel, along: cubeDirection === "spectral" ? "extra0" : "image", shownUnit: "" },
    display: { ...display, slices: slice === null ? [] : [slice] },
  };
}

/** Version 2 had two sets of controls, and read a column of errors for itself. */
export function stateFrom2(state: Fields, notices: string[]): Fields {
  const recipe = fieldsOf(state.recipe);
  const source = fieldsOf(state.source);
  const hasErrors = String(recipe.kernel) in OF_SMOOTH && (recipe.errorColumn ?? null) !== null;
  const errors = { name: recipe.errorColumn, kind: ERROR_KINDS[String(recipe.errorKind)] };
  return {
    ...state,
    version: 3,
    source: hasErrors ? { ...source, part: { ...fieldsOf(source.part), errors } } : state.source,
    recipe: { ...recipeFrom2(recipe, notices), isWeighted: hasErrors && recipe.isWeighted },
  };
}

function recipeFrom2(recipe: Fields, notices: string[]): Fields {
  const kernel = String(recipe.kernel);
  if (!(kernel in OF_SMOOTH)) return { ...recipe, ...sampledFrom2({ ...OF_CONVOLVE, ...recipe }, notices), clip: null };
  if (typeof recipe.clip === "number") notices.push("Clip at now judges samples against a running median.");
  const initialWidth =
    Number(recipe.initialWidth) / (kernel === "smooth" && recipe.measure === "sigma" ? FWHM_PER_SIGMA : 1);
  // The shape belonged to the other Gaussian.
  const shape = { size: null, sampling: "default", "gaussian.ratio": 1 };
  return { ...recipe, ...shape, kernel: OF_SMOOTH[kernel], boundary: recipe.edges ?? "auto", initialWidth };
}

function sampledFrom2(recipe: Fields, notices: string[]): Fields {
  const { kernel, boundary, nanTreatment, preserveNan } = recipe;
  if (kernel === "varying") return { gaps: "fill", boundary };
  const notice = (applies: boolean, text: string) => applies && notices.push(text);
  const isRound = (recipe["gaussian.ratio"] ?? 1) === 1 && !recipe.size && (recipe.sampling ?? "default") === "default";
  const isOwn = kernel === "matrix" || kernel === "file";
  notice(
    kernel === "gaussian" && isRound,
    "The Sampled Gaussian is now the Gaussian, which reaches 5 sigma and keeps a beam true.",
  );
  notice(nanTreatment === "fill", "Gaps are now left out, and no longer count as a fill value.");
  notice(nanTreatment === "propagate", "Propagate is now a Minimum coverage of 1.");
  notice(nanTreatment === "renormalize" && isOwn, "Under negative taps, gaps are now interpolated.");
  notice(boundary === "fill" && Boolean(recipe.fillValue), "The boundary Fill now pads with 0.");
  notice(!recipe.normalizeKernel && isOwn, "The kernel is now normalised, unless it sums to zero.");
  // A round kernel gave way to the Gaussian on a series, as it still does.
  const value = kernel === "box" ? (recipe["box.width"] ?? 5) : (recipe["gaussian.sigma"] ?? 2);
  return {
    width: { value, unit: "" },
    measure: kernel === "box" ? "fwhm" : "sigma",
    gaps: preserveNan || nanTreatment === "propagate" ? "keep" : "fill",
    boundary,
    ...(nanTreatment === "propagate" && { minCoverage: 1 }),
  };
}

/** What the libraries now do differently with this data, whatever the controls say. */
export function correctionsFor({ flags, isPerBeam, directions: [{ geometry, scales }] }: Summary): string[] {
  return [
    flags?.count ? `The samples that ${flags.names.join(" and ")} flags are now left out.` : "",
    isPerBeam ? "Past the edges of a map per beam, the sky is now empty." : "",
    geometry === "plane" && scales.length > 0 ? "On a projected map, a length is now a distance on the ground." : "",
  ].filter(Boolean);
}

/** The settings that only versions 1 and 2 had. schema/plugin.json lets them through, so that they can be read. */
const FORMER_SETTINGS = ["kernel", "sigma", "nanTreatment", "normalizeKernel", "preserveNan"];

/**
 * The settings that stand for these, or undefined if they are of the present version. JupyterLab stores only what the user
 * has written, and seldom the version, so earlier ones are also known by their fields.
 */
export function settingsFrom(own: Fields, notices: string[]): Fields | undefined {
  const isFormer = (Number(own.version) < 3 && !("smoothing" in own)) || FORMER_SETTINGS.some((name) => name in own);
  if (!isFormer) return undefined;
  const { version, kernel: named = "auto", sigma = 2, width, gaps, minCoverage, stretch, colormap } = own;
  const kept = { minCoverage, stretch, colormap, version: 3 };
  // The editor's form writes every key, so only one that differs from its default was meant.
  const isTuned = sigma !== 2 || Object.entries(OF_CONVOLVE).some(([name, usual]) => (own[name] ?? usual) !== usual);
  const kernel = String(named === "auto" ? (version === 1 || isTuned ? "gaussian" : "smooth") : named);
  if (kernel in OF_SMOOTH) return { ...kept, smoothing: OF_SMOOTH[kernel], width, gaps };
  const old = { ...OF_CONVOLVE, ...own, kernel, "gaussian.sigma": sigma };
  const { width: ownWidth, measure, ...treatment } = sampledFrom2(old, notices);
  // Beside another kernel, sigma was the Gaussian's width only if the user had set it.
  const widths =
    isAmong(SHAPED_KERNELS, kernel) && sigma === 2 ? { width } : { width: fieldsOf(ownWidth).value, measure };
  return { ...kept, ...treatment, ...widths, smoothing: kernel };
}
