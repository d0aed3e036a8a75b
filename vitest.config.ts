import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    maxWorkers: "100%",
    globalSetup: "test/support/setup.ts",
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/peer/**", "test/package/**", "test/browser/**", "test/cases/**"],
          testTimeout: 120_000,
        },
      },
      { test: { name: "package", include: ["test/package/**/*.test.ts"], testTimeout: 300_000 } },
      // These need the cases in ../shared.
      { test: { name: "cases", include: ["test/cases/**/*.test.ts"], testTimeout: 300_000 } },
      // These need Chromium on the PATH, or its path in CHROMIUM.
      {
        test: {
          name: "browser",
          include: ["test/browser/**/*.test.ts"],
          testTimeout: 120_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 30_000 } },
        },
      },
      // These need Spin, a C compiler, Spot and redis-server on the PATH.
      { test: { name: "peer", include: ["test/peer/**/*.test.ts"], testTimeout: 900_000 } },
    ],
  },
});
