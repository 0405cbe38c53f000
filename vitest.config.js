import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    setupFiles: process.env.NODE_V8_COVERAGE ? ["test/support/coverage.js"] : [],
    // The default leaves one core idle, which on two is half of them.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    testTimeout: 120_000,
    hookTimeout: 240_000,
    // Node loads the built packages itself, so tests meet the files that ship, workers included.
    server: { deps: { external: [/\/dist\//] } },
  },
});
