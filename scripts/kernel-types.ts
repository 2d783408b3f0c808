// Derives the TypeScript view of a WebAssembly module from its AssemblyScript entry, so that the two cannot drift.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

function parse(path: string): readonly ts.Statement[] {
  return ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true).statements;
}

/** The functions that a file exports, its own and those it passes on. */
function exportedFunctions(path: string): ts.FunctionDeclaration[] {
  return parse(path).flatMap((statement) => {
    if (ts.isFunctionDeclaration(statement))
      return ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Export ? [statement] : [];
    if (!ts.isExportDeclaration(statement)) return [];
    const offered = exportedFunctions(
      join(dirname(path), `${(statement.moduleSpecifier as ts.StringLiteral).text}.ts`),
    );
    const names = (statement.exportClause as ts.NamedExports | undefined)?.elements.map(({ name }) => name.text);
    return offered.filter(({ name }) => names?.includes(name?.text ?? "") ?? true);
  });
}

function typeOf(node: ts.TypeNode | undefined, bool: string): string {
  const name = node?.getText() ?? "void";
  if (name === "void") return name;
  if (name === "bool") return bool;
  return /^(i32|u32|f64)$/.test(name) ? "number" : `Pointer<"${name}">`;
}

export function describeKernels(interfaceName: string, entry: string): string {
  const signatures = exportedFunctions(entry).map(({ name, parameters, type }) => {
    const list = parameters.map((parameter) => `${parameter.name.getText()}: ${typeOf(parameter.type, "boolean")}`);
    return `  ${name?.text}(${list.join(", ")}): ${typeOf(type, "0 | 1")};\n`;
  });
  return `export interface ${interfaceName} {\n  memory: WebAssembly.Memory;\n${signatures.join("")}}\n`;
}
