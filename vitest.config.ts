import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These start many processes or browsers, and would take `npm test` past ten minutes on two slow cores. */
const LONG = [
  "test/window/!(main-job).test.ts",
  "test/examples/{gallery,text,c-library,starters}.test.ts",
  "test/main/analysis/{cuda,command}.test.ts",
  "test/kernels/{corpus,warnings}.test.ts",
  "test/main/{cli/bench,doctor/devices,engine/faults,engine/shaders,profile/profile,profile/tune}.test.ts",
];

export default defineConfig({
  test: {
    setupFiles: ["test/support/own-state.ts"],
    // Tests mostly wait for their child processes, so even two cores can keep two files busy.
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "usual", include: ["test/**/*.test.ts"], exclude: LONG } },
      { extends: true, test: { name: "long", include: LONG } },
    ],
  },
});
