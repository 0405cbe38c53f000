import type * as Chromatic from "d3-scale-chromatic";
import type * as Png from "fast-png";

/** What images are made with. Browsers bundle these; Node loads them at the first image, to keep its import quick. */
interface Libraries {
  chromatic: typeof Chromatic;
  png: typeof Png;
}

export let libraries: () => Libraries;

/** Each entry point calls this once, so the package must never be marked as free of side effects. */
export function provideLibraries(load: () => Libraries): void {
  libraries = load;
}
