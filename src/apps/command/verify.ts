import { type Flow, type Solution, type Verification, verify } from "../../index.js";
import type { TableContext } from "../tables/context.js";
import type { InputFile } from "../tables/formats/bytes.js";
import { holdsModel, readNetworkJson, readSolutionJson } from "../tables/formats/json.js";
import { formatNumber, printable } from "../tables/text.js";
import { explained } from "../tables/work/report.js";
import { asSet, loadProblem } from "../tables/work/solve.js";
import { EXIT_CODES } from "./errors.js";
import { readInput } from "./files.js";
import { openOutput } from "./output.js";
import { contextOf, type Flags } from "./run.js";

function checkerOf(file: InputFile, context: TableContext): (solution: Solution | Flow) => Verification {
  const words = { axes: [], source: file.name };
  if (holdsModel(file) === "network") {
    const { network } = explained(() => readNetworkJson(file, context.note), context, words);
    return (solution) =>
      explained(
        () => verify({ ...network, repair: context.repair ?? network.repair }, solution as Flow),
        context,
        words,
      );
  }
  const problem = asSet(loadProblem(file, context).problem, context);
  return (solution) => explained(() => verify(problem, solution as Solution), context, words);
}

export async function verifyCommand(problemPath: string, solutionPath: string, flags: Flags): Promise<number> {
  await openOutput([problemPath, solutionPath], flags);
  const context = contextOf(flags);
  const check = checkerOf(await readInput(problemPath), context);
  const solution = readSolutionJson(await readInput(solutionPath), context.note);
  const verdict = check(solution);
  const { ok, proven, feasible, bound, ...residuals } = verdict;
  const claim = !proven
    ? "the solution is consistent; its bound or verdict rests on the search"
    : `the ${solution.status === "limit" ? "plan is optimal" : `status "${solution.status}" is proven`}`;
  const lines = [
    ok ? `Verified: ${claim}.` : "Not verified.",
    ...(ok || !feasible
      ? []
      : [`The plan is feasible${Number.isFinite(bound) ? `, and none can beat ${formatNumber(bound)}` : ""}.`]),
    ...Object.entries(residuals).map(([name, size]) => `${name}: ${size.toPrecision(2)}`),
  ];
  process.stdout.write(`${flags.json ? JSON.stringify(verdict) : lines.map(printable).join("\n")}\n`);
  return ok ? EXIT_CODES.optimal : EXIT_CODES.failure;
}
