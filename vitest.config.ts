import { defineConfig } from "vitest/config";

const testTimeout = 120_000;

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { name: "release", include: ["test/*.test.ts", "test/built/*.test.ts"], testTimeout } },
      {
        test: {
          name: "checked",
          include: ["test/*.test.ts"],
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
