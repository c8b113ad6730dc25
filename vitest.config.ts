import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These change no global state, so they share processes, in which the compiler and the toolchains load only once. */
const SHARING = [
  "test/{common,compiler,cuda,experiment,fuzz,kernels,protocol,scripts}/**/*.test.ts",
  "test/{main/reference,native/memory}/**/*.test.ts",
];

export default defineConfig({
  test: {
    setupFiles: ["test/support/own-state.ts"],
    // Tests often wait for their child processes, so the cores can keep one more file busy.
    maxWorkers: Math.min(availableParallelism() + 1, 8),
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "isolated", include: ["test/**/*.test.ts"], exclude: SHARING } },
      { extends: true, test: { name: "sharing", include: SHARING, isolate: false } },
    ],
  },
});
