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

/** One form of the kernel, and what is prepared from it. */
export class Filter {
  readonly taps: Float64Array;
  readonly totals: TapTotals;
  /** What other steps prepare from this form. */
  readonly once: Once<Filter> = new Once<Filter>(this);
  private pass?: Pass;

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

  /** The factors, one for each axis, if the kernel has them. */
  get vectors(): Float64Array[] {
    return this.space.plan.factors?.vectors.map((vector) => vector.map(FORMS[this.form])) ?? [];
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
