// Node parses every file that it loads, and that is most of the time to a first answer. So its build is CommonJS in
// several parts, each required when a call first needs it.

import { relative } from "node:path";
import { transformSync } from "@babel/core";
import type { Rolldown } from "tsdown";

/** A module goes into the first part that takes its path below src/, and else into one named after its folder. */
const PARTS: Record<string, RegExp> = {
  "kernels-text": /^core\/wasm\/binary\.generated/,
  "matching-text": /^core\/wasm\/matching\.generated/,
  "worker-text": /^apps\/pool\/worker-source/,
  verify: /^core\/verify\/|^(api\/verify|strategy\/audit)\./,
  // Sums, and the costs that are not tensors.
  forms:
    /^core\/model\/(distances|exact-sum|family|lifted|listed|network|opening|pairs|parts|points|read-prices|read-sums|repair|restrict|rows|soft|units)\./,
  // What every `solve` runs through, as far as the small route.
  core: /^(\.\.|core\/wasm|methods\/small)\/|^core\/limits\/(?!drafter|reporter)|^core\/model\/(?!order)|^(index|api\/solve|core\/job\/job|methods\/matching\/duties|strategy\/(routes|refinement\/exactly)|core\/solution\/(outcome|prices|solution))\./,
  // The methods on a working set, which nearly always come together.
  general: /^(core|relaxation\/(cells|pricing|smoothing)|methods\/(forest|lopsided|network|simplex))\//,
  scheduler: /^apps\/pool\/(?!node\.|web\.)/,
};

export function partOf(id: string): string | undefined {
  const path = relative("src", id).replaceAll("\\", "/");
  const folder = /^(?!apps\/pool)\w+\/(\w+)/.exec(path)?.[1];
  return Object.keys(PARTS).find((name) => PARTS[name].test(path)) ?? folder;
}

/** Turns the parts from ES modules into CommonJS that requires each import at its first use. */
export const lazyCommonJs: Rolldown.Plugin = {
  name: "lazy-commonjs",
  renderChunk: (code) =>
    transformSync(code, {
      configFile: false,
      comments: false,
      compact: false,
      plugins: [["@babel/plugin-transform-modules-commonjs", { lazy: () => true, importInterop: "none" }]],
    })?.code,
};

/**
 * Gives each entry a file for `require` and one for `import`. They pass calls on, since reading an export would load its
 * part. Classes must be passed as they are.
 */
export const facades: Rolldown.Plugin = {
  name: "facades",
  generateBundle(_, bundle) {
    for (const entry of Object.values(bundle)) {
      if (entry.type !== "chunk" || !entry.isEntry) continue;
      // The entry also holds code that other parts import, which is nobody else's to use.
      const names = this.getModuleInfo(entry.facadeModuleId as string)?.exports ?? [];
      const declarations = names.map((name) =>
        /^[A-Z]/.test(name)
          ? `const ${name} = library.${name};`
          : `function ${name}(...args) { return library.${name}(...args); }`,
      );
      const emit = (fileName: string, lines: string[]) =>
        this.emitFile({ type: "asset", fileName, source: `${lines.join("\n")}\n` });
      // Node scans a CommonJS file that is imported for its exports, so that file is kept to one line.
      emit(`${entry.name}.link.cjs`, [`exports.library = require("./${entry.fileName}");`]);
      emit(`${entry.name}.node.js`, [
        `import link from "./${entry.name}.link.cjs";`,
        "const { library } = link;",
        ...declarations.map((declaration) => `export ${declaration}`),
      ]);
      emit(`${entry.name}.cjs`, [
        '"use strict";',
        `const library = require("./${entry.fileName}");`,
        ...declarations,
        ...names.map((name) => `exports.${name} = ${name};`),
      ]);
    }
  },
};

/** The types for `require` are those for `import`, under the names that TypeScript looks for. */
export const commonJsTypes: Rolldown.Plugin = {
  name: "commonjs-types",
  generateBundle: {
    order: "post",
    handler(_, bundle) {
      for (const file of Object.values(bundle)) {
        if (file.type !== "chunk" || !file.fileName.endsWith(".d.ts")) continue;
        const source = file.code.replaceAll('.js";', '.cjs";');
        this.emitFile({ type: "asset", fileName: file.fileName.replace(/ts$/, "cts"), source });
      }
    },
  },
};
