import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** These replace a module, which takes a process of their own. */
const MOCKING = ["test/server/indexing/macos.test.ts"];

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.ts",
    // These tests spend a good part of their time waiting.
    maxWorkers: 2 * availableParallelism(),
    projects: [
      // Files that share a process load the code once, and share its parsers.
      project({
        name: "shared",
        include: ["test/**/*.test.ts"],
        exclude: ["test/fixtures/**", ...MOCKING],
        isolate: false,
      }),
      project({ name: "isolated", include: MOCKING }),
    ],
  },
});

function project(own: object): { test: object } {
  return {
    test: {
      setupFiles: "test/support/isolate.ts",
      // Tests start real processes, and none measures time: these limits only catch a hang.
      testTimeout: 120_000,
      hookTimeout: 120_000,
      expect: { poll: { timeout: 60_000 } },
      ...own,
    },
  };
}
