import { defineConfig } from "vitest/config";

const testTimeout = 120_000;

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { name: "release", include: ["test/**/*.test.ts"], exclude: ["test/package"], testTimeout } },
      {
        test: {
          name: "checked",
          include: ["test/**/*.test.ts"],
          // These drive the built files, which hold the release kernels.
          // Presolve's kernels are checked through the restated models of test/strategy/routes.
          exclude: ["test/{package,apps,docs,compatibility,strategy/presolve}/**"],
          setupFiles: "test/support/checked-kernels.ts",
          testTimeout,
        },
      },
      {
        test: {
          name: "package",
          include: ["test/package/*.test.ts"],
          globalSetup: "test/package/install.ts",
          testTimeout,
          hookTimeout: testTimeout,
        },
      },
    ],
  },
});
