import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/clients/*.scenarios.ts"],
    setupFiles: "test/support/isolate.ts",
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
