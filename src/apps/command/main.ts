#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { METRICS } from "../../core/model/gauge.js";
import { UsageError } from "../tables/errors.js";
import type { Use } from "../tables/layouts/reading.js";
// No handler is set for Ctrl-C: a solve never yields to one, whereas the default ends the process at once.
import { EXIT_CODES } from "./errors.js";
import { type Flags, type Given, run } from "./run.js";
import { verifyCommand } from "./verify.js";
import { withAdvice } from "./wording.js";

const EXAMPLES = `
Examples:
  axial solve tableau.csv
  axial solve book.xlsx --out plan.xlsx
  axial solve tableau.csv --sensitivity --report plan.html
  axial solve --at-most depots.csv --marginal shops.csv
  axial assign jobs.csv --best 3
  axial assign students.csv --at-most courses.csv --bottleneck
  axial flow arcs.csv nodes.csv --explain
  axial flow arcs.csv nodes.csv --as wagons=capacity --as km=unused
  axial flow arcs.csv nodes.csv --repair under
  axial distance a.csv b.csv --power 1
  axial distance north.csv south.csv east.csv --metric haversine
  axial solve problem.json --json > solution.json
  axial solve --cost costs.csv --at-most plants.csv --marginal markets.csv
  axial solve --cost costs.npy --marginal a.npy --marginal b.npy --out plan.csv
  axial barycenter a.csv b.csv --weights 0.25,0.75
  axial verify problem.json solution.json

Exit codes:
  0 optimal or verified   1 not verified, or a fault   2 bad input
  3 infeasible            4 stopped at a limit         5 unbounded`;

/** Reads a number that is 0 or more, times the factor of the unit that follows it. */
function amountIn(units: Record<string, number>, example: string): (text: string) => number {
  return (text) => {
    const [, digits, unit] = /^\s*([\d.]+(?:e[+-]?\d+)?)\s*([a-z%]*)$/i.exec(text) ?? [];
    const amount = Object.hasOwn(units, unit) ? Number(digits) * units[unit] : Number.NaN;
    if (Number.isNaN(amount)) throw new InvalidArgumentError(`Write it as in ${example}.`);
    return amount;
  };
}

const readShare = amountIn({ "": 1, "%": 0.01 }, "0.01 or 1%");

function numberFrom(least: number, example: string): (text: string) => number {
  return (text) => {
    if (text.trim() !== "" && Number.isFinite(Number(text)) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`Write it as in ${example}.`);
  };
}

function withFileOptions(command: Command): Command {
  return command
    .option("--explain", "print how each table and column is read, and solve nothing")
    .option("--as <column=role>", "correct that reading, as in km=unused or nodes.csv:1=label (repeatable)", collected)
    .addOption(
      new Option("--decimal <mark>", "the decimal mark, where a table does not show it").choices(["point", "comma"]),
    )
    .option("--encoding <name>", "of files that are not Unicode, such as windows-1250 or shift-jis")
    .option("--export <file>", "also write the model for another solver, as .lp or .mps")
    .option("--json", "print the solution as JSON")
    .option("--out <file>", "also write the plan as CSV, or as a workbook for .xlsx; - prints it alone");
}

function withCommonOptions(command: Command): Command {
  return withFileOptions(
    command
      .option(
        "--time-limit <seconds>",
        "stop with the best plan so far; 500ms and 2min work too",
        amountIn({ "": 1000, s: 1000, ms: 1, min: 60000 }, "30, 500ms or 2min"),
      )
      .option("--within <share>", "stop once the plan is proven this close to the optimum", readShare),
  );
}

function collected(item: string, earlier: string[] = []): string[] {
  return [...earlier, item];
}

function mostOption(): Option {
  return new Option(
    "--most <limit>",
    "how many may be in use, as in 3, depot=3 or depot/shop=1 (repeatable)",
  ).argParser(collected);
}

function withColumnOptions(command: Command): Command {
  return command
    .option("--value <heading>", "the column to read, where there are several (repeatable)", collected)
    .addOption(
      new Option("--letter-case <rule>", "whether labels such as a and A are one").choices(["same", "distinct"]),
    )
    .addOption(new Option("--dash <meaning>", "what a dash for a cost means").choices(["zero", "closed"]));
}

function repairOption(
  description = "if there is no plan, let the bounds give way on this side by the least total",
): Option {
  return new Option("--repair <side>", description).choices(["under", "over", "both"]);
}

function withReport(command: Command): Command {
  return command.option("--report <file>", "also write one HTML page, with the plan drawn and its prices");
}

function withCostOptions(command: Command): Command {
  return withReport(withColumnOptions(command))
    .option("--maximize", "find the dearest plan instead")
    .option("--bottleneck", "make the worst route in use as good as it can be, and then the total")
    .option("--sensitivity", "also say how far each cost may move, and what more of each amount is worth")
    .option("--best <count>", "list this many whole plans, the best first", (text) => {
      if (/^[1-9]\d*$/.test(text)) return Number(text);
      throw new InvalidArgumentError("Give a whole number that is 1 or more.");
    });
}

function withMeasureOptions(command: Command): Command {
  return withCommonOptions(
    command
      .option("--power <p>", "1 or more (default: 2)", numberFrom(1, "1 or 1.5"))
      .addOption(new Option("--metric <name>", "between points (default: euclidean)").choices(METRICS))
      .option("--grid", "the files are rows of pixel masses"),
  );
}

function filesToSolve(path: string | undefined, costs: string[], bounds: Given[]): Given[] {
  if (path !== undefined && costs.length + bounds.length > 0)
    throw new UsageError(
      `${path} is given along with tables; pass either one file with the whole problem or --cost, and one file after each flag.`,
    );
  if (path !== undefined) return [[path]];
  if (costs.length === 0 ? bounds.length !== 2 : bounds.length === 0)
    throw new UsageError(
      "pass a JSON problem, a tableau or a workbook, or --cost with a --marginal, --at-most or --at-least table for each axis, or two such tables with coordinates; see axial solve --help.",
    );
  return [...costs.map((own): Given => [own, "costs"]), ...bounds];
}

function createProgram(exit: (code: number) => void): Command {
  const program = new Command("axial")
    .description("Exact multi-marginal optimal transport.")
    .version(manifest.version)
    .addHelpText("afterAll", EXAMPLES)
    .exitOverride();
  // One list for all four flags, since their order can matter.
  const bounds: Given[] = [];
  const bound = (use: Use) => (path: string) => bounds.push([path, use]);

  const solve = program
    .command("solve")
    .description("find the cheapest plan for a tableau, a workbook, a JSON problem, or tables")
    .argument("[file]", "the whole problem, or - for standard input")
    .option(
      "--cost <file>",
      "a long table, a labelled matrix, a workbook, or .npy (repeatable, for legs or parts)",
      collected,
    )
    .option("--marginal <file>", "label,amount: exactly this much (repeatable)", bound("exact"))
    .option("--at-most <file>", "label,amount: no more than this (repeatable)", bound("at-most"))
    .option("--at-least <file>", "label,amount: no less than this (repeatable)", bound("at-least"))
    .option("--range <file>", "label,min,max: between these (repeatable)", bound("range"))
    .option("--capacity <amount>", "the most that any one route carries", numberFrom(0, "1 or 2.5"))
    .option("--opening <column>", "choose what to open, at the fixed costs under this heading")
    .option("--open-by <axes>", "which axes the fixed costs go by, as in from,to")
    .addOption(mostOption())
    .addOption(repairOption())
    .option("--integer", "whole amounts only")
    .option("--normalize", "scale every marginal to total 1")
    .addOption(new Option("--method <name>", "the algorithm (default: simplex)").choices(["simplex", "decomposition"]))
    .option("--gap <share>", "with --integer, stop this close to the bound", readShare);
  withCommonOptions(withCostOptions(solve)).action(async (path, flags) =>
    exit(await run("solve", filesToSolve(path, flags.cost ?? [], bounds), flags)),
  );

  const assign = program
    .command("assign")
    .description("match the rows of a matrix to its columns")
    .argument("<matrix>", "a matrix, a long table of pairs, or .npy; with --at-most, also ranked choices")
    .option("--at-most <file>", "label,places: how many rows each column takes", (path, earlier) => {
      if (earlier !== undefined) throw new InvalidArgumentError("Give one table of places.");
      return path;
    })
    .addOption(
      new Option("--labels <sides>", "which sides of a matrix have labels, where they are numbers").choices([
        "none",
        "rows",
        "columns",
        "both",
      ]),
    )
    .option("--unmatched-cost <cost>", "of each row or column left out; or two, for rows and for columns", (text) => {
      const costs = text.split(",").map(numberFrom(-Infinity, "5 or 5,0"));
      if (costs.length > 2) throw new InvalidArgumentError("Write it as in 5 or 5,0.");
      return costs.length === 1 ? costs[0] : costs;
    });
  withFileOptions(withCostOptions(assign)).action(async (path, flags: Flags & { atMost?: string }) => {
    const places: Given[] = flags.atMost === undefined ? [] : [[flags.atMost, "at-most"]];
    exit(await run("assign", [[path, "costs"], ...places], flags));
  });

  const flow = program
    .command("flow")
    .description("find the cheapest flow through a network")
    .argument("<arcs>", "a from,to,cost,capacity table; or alone, a workbook, or a DIMACS, JSON or NetworkX file")
    .argument("[nodes]", "a node,supply or node,demand table, perhaps with a column of goods")
    .argument("[limits]", "a from,to,capacity table of what all goods together may carry")
    .option("--opening <column>", "choose which nodes and arcs to open, at the fixed costs under this heading")
    .addOption(mostOption())
    .addOption(repairOption())
    .addOption(
      new Option("--positive <side>", "what a positive amount is, where its heading does not say").choices([
        "supply",
        "demand",
      ]),
    )
    .addOption(
      new Option("--negative-capacity <meaning>", "what a capacity such as -1 means").choices(["unlimited", "closed"]),
    );
  withCommonOptions(withReport(withColumnOptions(flow))).action(async (arcs, nodes, limits, flags) =>
    exit(
      await run(
        "flow",
        nodes === undefined
          ? [[arcs]]
          : [
              [arcs, "arcs"],
              [nodes, "nodes"],
              ...(limits === undefined ? [] : [[limits, "limits"] as [string, "limits"]]),
            ],
        flags,
      ),
    ),
  );

  const distance = program
    .command("distance")
    .description("find the exact Wasserstein distance between two point clouds or images, or between every two of more")
    .argument("<a>", "an x,y,mass table, or .npy with a point in each row")
    .argument("<b>")
    .argument("[more...]");
  withMeasureOptions(distance).action(async (a, b, more: string[], flags) =>
    exit(
      await run(
        "distance",
        [a, b, ...more].map((path) => [path]),
        flags,
      ),
    ),
  );

  const barycenter = program
    .command("barycenter")
    .description("find the exact Wasserstein barycenter of point clouds")
    .argument("<tables...>", "x,y,mass tables, or .npy")
    .option("--weights <list>", "one for each table (default: equal)", (list) =>
      list.split(",").map(amountIn({ "": 1 }, "0.25,0.75")),
    )
    .option("--support <file>", "the points or pixels that it may lie on, which --power and --metric need");
  withMeasureOptions(barycenter).action(async (paths: string[], flags) => {
    const support: Given[] = flags.support === undefined ? [] : [[flags.support, "support"]];
    exit(await run("barycenter", [...paths.map((path): Given => [path]), ...support], flags));
  });

  program
    .command("verify")
    .description("check a solution against its problem")
    .argument("<problem.json>")
    .argument("<solution.json>")
    .option("--maximize", "if it was solved with --maximize")
    .option("--integer", "if it was solved with --integer")
    .option("--bottleneck", "if it was solved with --bottleneck")
    .addOption(repairOption("if it was solved with --repair"))
    .option("--capacity <amount>", "if it was solved with --capacity", numberFrom(0, "1 or 2.5"))
    .option("--json", "print the verdict as JSON")
    .action(async (problem, solution, flags) => exit(await verifyCommand(problem, solution, flags)));
  return program;
}

function fail(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_CODES.badInput;
  const message = error instanceof Error ? error.message : String(error);
  process.stderr.write(`error: ${withAdvice(message, error instanceof UsageError ? error.advice : {})}\n`);
  return error instanceof UsageError ? EXIT_CODES.badInput : EXIT_CODES.failure;
}

function setExitCode(code: number): void {
  process.exitCode ||= code;
}

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || setExitCode(fail(error)));
// With nobody to read the notes, the plan must still be written.
process.stderr.on("error", () => {});
createProgram(setExitCode)
  .parseAsync()
  .catch((error) => setExitCode(fail(error)));
