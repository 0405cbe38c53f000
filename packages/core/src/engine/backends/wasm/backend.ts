import { sizeOf } from "../../../arrays/shape.js";
import type { Plan } from "../../plan/plan.js";
import type { Geometry } from "../../problem/geometry.js";
import type { Backend } from "../common/backend.js";
import { fftCost, runsLoop, scatterCost } from "../common/costs.js";
import type { Passes } from "../common/passes.js";
import { runSums } from "../common/runs.js";
import { boxTileOf } from "./box-means.js";
import type { GeneratedFunctions } from "./codegen/program.js";
import { blockProgramOf } from "./fft/block-program.js";
import { blocksInWasm, singleBlocksInWasm } from "./fft/blocks.js";
import { jointFft } from "./fft/joint.js";
import { transformLines } from "./fft/lines.js";
import { lineLoops } from "./lines.js";
import { correctionName, correctorOf } from "./loops/correction.js";
import { sparseRowSums } from "./loops/sparse-rows.js";
import { MOST_SUBTRACTED_TAPS, subtractionOf } from "./loops/subtraction.js";
import { entryOf, SINGLE_LOOPS, SPECIAL_LOOPS } from "./loops/table.js";
import { programsOf } from "./programs.js";
import { wasmResampling } from "./resampling.js";
import { multiplyRoots, rootsWhereValid } from "./roots.js";
import { adoptWasmModule, wasmModule } from "./runtime/build.js";
import { reserve, sharedMemory } from "./runtime/memory.js";
import { adoptModuleOf, moduleOf } from "./runtime/program-cache.js";
import { sharedArena, type WasmArena, wasmArenas } from "./runtime/wasm-arena.js";
import { sumBlocks } from "./stack.js";
import { windowLoops } from "./windows/loops.js";

/** WebAssembly SIMD on two doubles, or four floats, at a time. */
export const wasmBackend: Backend = {
  name: "wasm-simd",
  lanes: 2,
  generalLoop: (shape, box, density) => runsLoop(shape, box, density, 1),
  specialLoops: SPECIAL_LOOPS,
  sweepsBoxes: true,
  singleLoops: SINGLE_LOOPS,
  fftOddFactors: [1, 3, 5, 9, 15],
  fftCost: (lengths) => fftCost(lengths, 1),
  scatterCost: (shape, isGenerated) =>
    isGenerated && sizeOf(shape) <= MOST_SUBTRACTED_TAPS ? 3 + 0.2 * sizeOf(shape) : scatterCost(shape, 1),
  sparseCosts: { output: 0.6, tap: 0.075 },
  generation: { fewestProducts: 2 ** 25, mostSubtractedTaps: MOST_SUBTRACTED_TAPS },

  open(plan, geometry) {
    const arena = wasmArenas.acquire();
    return passesIn(arena, plan, geometry, () => wasmArenas.release(arena));
  },

  sharing: {
    newMemory: sharedMemory,
    reserve,
    open: (plan, geometry, memory) => passesIn(sharedArena(memory), plan, geometry, () => {}),
  },

  modulesFor: (plan, isShared) => [
    wasmModule(isShared),
    ...programsOf(plan).map((program) => moduleOf(program, isShared)),
  ],

  adoptModules(plan, isShared, [built, ...generated]) {
    adoptWasmModule(isShared, built);
    programsOf(plan).forEach((program, index) => {
      adoptModuleOf(program, isShared, generated[index]);
    });
  },

  transformLines,
  resampling: wasmResampling,
  lineLoops,
  sumBlocks,
  rootsWhereValid,
  multiplyRoots,
  windowLoops,

  fitLoops() {
    const arena = wasmArenas.acquire();
    return { arena, routines: arena.routines, close: () => wasmArenas.release(arena) };
  },

  surfaceLoops() {
    const arena = wasmArenas.acquire();
    return {
      arena,
      diffusion: arena.routines,
      rings: arena.routines,
      nodes: arena.routines,
      close: () => wasmArenas.release(arena),
    };
  },
};

function passesIn(arena: WasmArena, plan: Plan, geometry: Geometry, close: () => void): Passes {
  // The programs are loaded at once, while a worker still has their modules.
  const generated: GeneratedFunctions = Object.assign({}, ...programsOf(plan).map((program) => arena.load(program)));
  const context = { arena, geometry, plan, generated };
  const { joint, box, problem } = plan;
  return {
    arena,
    geometry,
    direct(taps, shape, box, loop) {
      const entry = entryOf(loop);
      return loop && entry ? entry.prepare(context, taps, shape, box, loop) : runSums(context, taps, shape, box);
    },
    fft: (blocks) => blocksInWasm(arena, blocks, blockProgramOf(blocks.lengths, problem.kernel, "blocks"), generated),
    subtraction: (taps, shape, span) => subtractionOf(context, taps, shape, span),
    sparseRows: (taps, axis, base) => sparseRowSums(context, taps, axis, base),
    corrector: correctionName in generated ? () => correctorOf(context) : undefined,
    jointFft: joint && (() => jointFft(context, joint)),
    boxTile: box && (() => boxTileOf(context, box)),
    singles: plan.singles && {
      routines: arena.routines,
      subtraction: (taps, shape) => subtractionOf(context, taps, shape, geometry.paddedSize, 4),
      fft(blocks, kernel) {
        const programs = (["singles", "blocks"] as const).map((use) =>
          blockProgramOf(blocks.lengths, problem.kernel, use),
        );
        return singleBlocksInWasm(arena, blocks, programs, generated, kernel);
      },
    },
    close,
  };
}
