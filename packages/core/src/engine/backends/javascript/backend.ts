import FFT from "fft.js";
import { Arena, grownBytes } from "../common/arena.js";
import { ArenaPool } from "../common/arena-pool.js";
import type { Backend } from "../common/backend.js";
import { fftCost, runsLoop, scatterCost } from "../common/costs.js";
import { runSums } from "../common/runs.js";
import { subtractionByScatter } from "../common/scatter.js";
import { javascriptDiffusion } from "./diffusion.js";
import { blocksInJavaScript, transformAxis } from "./fft.js";
import { javascriptFits } from "./fits.js";
import { javascriptResampling } from "./resampling.js";
import { javascriptRoutines } from "./routines.js";
import { windowLoops } from "./windows.js";

/** How much slower these loops are than those in WebAssembly. */
const SLOWDOWN = 12;

class JavaScriptArena extends Arena {
  readonly routines = javascriptRoutines(this);

  protected grown(doubles: number): ArrayBufferLike {
    const larger = new ArrayBuffer(grownBytes(doubles));
    new Int32Array(larger).set(this.i32);
    return larger;
  }
}

const arenas = new ArenaPool(() => new JavaScriptArena(new ArrayBuffer(0)));

/** The fallback, for where WebAssembly SIMD is unavailable. Its loops take samples in the same order as the SIMD ones. */
export const javascriptBackend: Backend = {
  name: "javascript",
  lanes: 2,
  generalLoop: (shape, box, density) => runsLoop(shape, box, density, SLOWDOWN),
  specialLoops: [],
  fftOddFactors: [1],
  fftCost: (lengths) => fftCost(lengths, SLOWDOWN),
  scatterCost: (shape) => scatterCost(shape, SLOWDOWN),

  open(_plan, geometry) {
    const arena = arenas.acquire();
    const context = { arena, geometry };
    return {
      arena,
      geometry,
      direct: (taps, shape, box) => runSums(context, taps, shape, box),
      fft: (blocks) => blocksInJavaScript(arena, blocks),
      subtraction: (taps, shape, span) => subtractionByScatter(context, taps, shape, span),
      close: () => arenas.release(arena),
    };
  },

  modulesFor: () => [],
  adoptModules() {},
  transformLines: (real, imag, length) => transformAxis(new FFT(length), real, imag, 1),
  resampling: javascriptResampling,
  windowLoops,

  fitLoops() {
    const arena = arenas.acquire();
    return { arena, routines: javascriptFits(arena), close: () => arenas.release(arena) };
  },

  surfaceLoops() {
    const arena = arenas.acquire();
    return { arena, diffusion: javascriptDiffusion(arena), close: () => arenas.release(arena) };
  },
};
