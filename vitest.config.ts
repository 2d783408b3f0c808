import { defineConfig } from "vitest/config";

const testTimeout = 120_000;
/** Files share their workers, since loading the source and warming up the kernels takes longer than most of them do. */
const shared = { include: ["test/**/*.test.ts"], isolate: false, testTimeout };

/** These drive the built files, which hold the release kernels. */
const ON_BUILT_FILES = "test/{package,apps,docs,compatibility}/**";
/** The few kernels that only these would reach are checked through the seeded models of the other tests. */
const MOSTLY_TYPESCRIPT = [
  "test/{strategy/{presolve,refinement,audit},api/{records,export}}/**",
  "**/{rank,input}.test.ts",
];
const SLOW = ["**/{differential,precision,drafts,opening,weights,models,sizes,implicit,verdicts,awkward}.test.ts"];

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "release", exclude: ["test/package"] } },
      { test: { ...shared, name: "quick", exclude: [ON_BUILT_FILES, ...SLOW] } },
      {
        test: {
          ...shared,
          name: "checked",
          exclude: [ON_BUILT_FILES, ...MOSTLY_TYPESCRIPT],
          setupFiles: "test/support/checked-kernels.ts",
          env: { CHECKED_KERNELS: "1" },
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
