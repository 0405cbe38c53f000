import type { Address } from "../backends/common/address.js";
import type { Scatter } from "../backends/common/passes.js";
import { scatterOf } from "../backends/common/scatter.js";
import { Once } from "../caches/once.js";
import { directPass } from "../methods/direct.js";
import { fftMethod } from "../methods/fft.js";
import type { Pass } from "../methods/method.js";
import { separableMethod } from "../methods/separable.js";
import { UNDERFLOW } from "../plan/factorize.js";
import { type TapTotals, totalsOf } from "../problem/taps.js";
import type { Workspace } from "./workspace.js";

/** The functions of the kernel that sums are taken with. Each has f(ab) = f(a)·f(b), so it keeps a kernel separable. */
const FORMS = {
  plain: (tap: number) => tap,
  absolute: Math.abs,
  support: (tap: number) => (tap === 0 ? 0 : 1),
  sign: Math.sign,
  squared: (tap: number) => tap * tap,
  signedSquared: (tap: number) => tap * Math.abs(tap),
};

type Form = keyof typeof FORMS;

const SAME_IF_POSITIVE: Partial<Record<Form, Form>> = { absolute: "plain", sign: "support" };

export function filterOf(space: Workspace, form: Form): Filter {
  const same = space.plan.problem.totals.hasNegative ? form : (SAME_IF_POSITIVE[form] ?? form);
  const filters = space.once.get(noFilters);
  filters[same] ??= new Filter(space, same);
  return filters[same];
}

const noFilters = (): Partial<Record<Form, Filter>> => ({});

const prepareSeparable = (space: Workspace) => separableMethod(space);
const prepareFft = (space: Workspace) =>
  space.plan.fft && fftMethod(space, space.plan.fft, (use) => space.scratch.borrow("copy", use));

/** One form of the kernel, and the ways to apply it: to a whole padded tile, from a few samples, or to a few outputs. */
export class Filter {
  readonly taps: Float64Array;
  readonly totals: TapTotals;
  /** What other steps prepare from this form. */
  readonly once: Once<Filter> = new Once<Filter>(this);
  private pass?: Pass;
  private scatterer?: Scatter;
  private flipped?: Address;

  constructor(
    readonly space: Workspace,
    readonly form: Form,
  ) {
    const { kernel, totals } = space.plan.problem;
    this.taps = form === "plain" ? kernel.data : kernel.data.map(FORMS[form]);
    this.totals = form === "plain" ? totals : totalsOf(this.taps);
  }

  /** Sums a whole padded tile by the plan's method. */
  readonly apply: Pass = (source, target) => {
    this.pass ??= this.makePass();
    return this.pass(source, target);
  };

  readonly scatter: Scatter = (target, list, count, amount) => {
    this.scatterer ??= scatterOf(
      this.space.passes,
      this.taps,
      this.space.plan.problem.kernel.shape,
      this.space.geometry.span,
    );
    this.scatterer(target, list, count, amount);
  };

  /** The factors, one for each axis, if the plan is separable. */
  get vectors(): Float64Array[] {
    return this.space.plan.factors?.vectors.map((vector) => vector.map(FORMS[this.form])) ?? [];
  }

  /** The taps as `dotWindows` takes them. */
  get forDots(): Address {
    this.flipped ??= storeForDots(this.space, allocateForDots(this.space), this.taps.slice().reverse());
    return this.flipped;
  }

  private makePass(): Pass {
    const { factors } = this.space.plan;
    const fft = this.space.once.get(prepareFft);
    if (fft) return fft(this.taps, this.totals);
    // Where taps underflowed, the factors reach further than the kernel, and would miscount.
    if (!factors || (factors.underflows && this.totals.isWhole)) return directPass(this.space, this.taps);
    const error = factors.underflows ? UNDERFLOW * this.totals.magnitude * this.taps.length : 0;
    return this.space.once.get(prepareSeparable)(this.vectors, error);
  }
}

export function allocateForDots({ arena, plan }: Workspace): Address {
  const { data, shape } = plan.problem.kernel;
  return arena.allocate(data.length + (8 * data.length) / shape[shape.length - 1]);
}

/** Lays out taps that are already flipped, with the zeros that `dotWindows` reads after each row. */
export function storeForDots({ arena, plan }: Workspace, address: Address, taps: Float64Array): Address {
  const { shape } = plan.problem.kernel;
  const width = shape[shape.length - 1];
  const { f64 } = arena;
  for (let tap = 0, at: number = address; tap < taps.length; ) {
    for (let i = 0; i < width; i++) f64[at++] = taps[tap++];
    for (let i = 0; i < 8; i++) f64[at++] = 0;
  }
  return address;
}
