// Reads and solves away from the page. The page stops it by ending it, so each better plan is sent as it is found.

import { type Plan, type Problem, type Progress, type Solution, solve } from "axial-transport";
import type { Format } from "../../src/api/export/export.js";
import { type Answer, UsageError } from "../../src/apps/tables/errors.js";
import { unpackArray } from "../../src/apps/tables/formats/npy.js";
import type { AxisLabels } from "../../src/apps/tables/labelled.js";
import type { Task } from "../../src/apps/tables/layouts/guess/corrections.js";
import type { TableReading } from "../../src/apps/tables/output/reading.js";
import type { PlanTable } from "../../src/apps/tables/output/report.js";
import type { Settings } from "../../src/apps/tables/settings.js";
import type { Watcher } from "../../src/apps/tables/work/report.js";
import { work } from "../../src/apps/tables/work/work.js";
import { PLANS_REPORTED } from "../../src/core/limits/reporter.js";
import { nameOf } from "./controls.js";

export type Order =
  | { problem: Problem; within: number }
  | { task?: Task; files: { name: string; bytes: Uint8Array }[]; settings: Settings; exportAs?: Format };

/** A report with all of its tables made. */
export interface Shown {
  lines: string[];
  isAlarm: boolean;
  tables: Record<string, PlanTable>;
  drawing?: { plan: Plan; axes: AxisLabels[] };
  json?: string;
}

export interface Remark {
  message: string;
  answers?: Answer[];
}

/** Each message has one of these fields, but a plan comes with its progress. The last four end an order. */
export interface News {
  progress?: Progress;
  plan?: Plan;
  axes?: AxisLabels[];
  /** The share of a sensitivity report that is done. */
  share?: number;
  note?: Remark;
  reading?: { task?: Task; tables: TableReading[] };
  solution?: Solution;
  shown?: Shown;
  exported?: string;
  error?: Remark;
}

const SHARE_STEP = 0.01;

const tell = (news: News): void => postMessage(news);

function listener(): (progress: Progress) => void {
  let sent: Plan | undefined;
  return (progress) => {
    const plan = PLANS_REPORTED.get(progress);
    tell({ progress, plan: plan === sent ? undefined : plan });
    sent = plan;
  };
}

function watcher(): Watcher {
  let told = -1;
  return {
    watch(solving, axes) {
      tell({ axes });
      const result = solving(listener());
      // A sensitivity report may follow, and be cancelled.
      const { plan, value, bound } = result as Solution;
      if (axes && !Number.isNaN(value))
        tell({ plan, progress: { phase: "pricing", iterations: 0, milliseconds: 0, value, bound } });
      return result;
    },
    onRanges(share) {
      if (share < told + SHARE_STEP) return;
      told = share;
      tell({ share });
    },
  };
}

async function carryOut(order: Order): Promise<News> {
  if ("problem" in order) return { solution: solve(order.problem, { within: order.within, onProgress: listener() }) };
  const files = await Promise.all(order.files.map(unpackArray));
  const { task, reading, model } = await work(
    { task: order.task, files },
    {
      ...order.settings,
      nameOf,
      note: (message, advice) => tell({ note: { message, answers: advice?.answers } }),
      wantsPlaces: true,
      opensByHeading: true,
    },
  );
  if (order.exportAs) return { exported: model().export(order.exportAs) };
  tell({ reading: { task, tables: reading } });
  const { status, hasPlan, lines, warning, sheets, drawing, json } = model().run(watcher());
  const tables = Object.fromEntries(Object.entries(hasPlan ? sheets : {}).map(([name, make]) => [name, make()]));
  const isAlarm = status !== "optimal" || warning !== undefined;
  return { shown: { lines, isAlarm, tables, drawing: hasPlan ? drawing?.() : undefined, json: json() } };
}

addEventListener("message", ({ data }: MessageEvent<Order>) =>
  carryOut(data).then(tell, (error: Error) =>
    tell({ error: { message: error.message, answers: error instanceof UsageError ? error.advice.answers : [] } }),
  ),
);
