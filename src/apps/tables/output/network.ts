import { type CheckedNetwork, readNetwork } from "../../../core/model/network.js";
import { planOf } from "../../../core/solution/plan.js";
import type { Flow } from "../../../index.js";
import { listSome } from "../errors.js";
import type { LabelledNetwork } from "../labelled.js";
import { formatNumber, formatTable, printable } from "../text.js";
import type { Overview } from "./page/page.js";
import { headline, type PlanTable } from "./report.js";

/** A flow in the words of its network. */
export class FlowReport {
  private readonly network: CheckedNetwork;
  private readonly labels: string[];
  private readonly flow: Flow;

  constructor({ network, labels }: LabelledNetwork, flow: Flow) {
    this.network = readNetwork(network);
    this.labels = labels ?? Array.from(this.network.lower, (_, node) => String(node));
    this.flow = flow;
  }

  /** The arcs in use. Their costs tell parallel ones apart. */
  arcs(): PlanTable {
    const { from, to, cost } = this.network;
    const rows: PlanTable["rows"] = [];
    for (const [arc, amount] of this.flow.flows.entries())
      if (amount > 0) rows.push([this.labels[from[arc]], this.labels[to[arc]], cost[arc], amount]);
    return { headings: ["from", "to", "unit cost", "amount"], rows };
  }

  /** The flow as a plan from each arc's start to its end. */
  drawing(): Omit<Overview, "lines"> {
    const { labels, flow, network } = this;
    const used = [...flow.flows.keys()].filter((arc) => flow.flows[arc] > 0);
    const cells = used.map((arc) => ({ index: [network.from[arc], network.to[arc]], mass: flow.flows[arc] }));
    const axes = ["from", "to"].map((name) => ({ name, labels }));
    return { plan: planOf([labels.length, labels.length], cells), axes };
  }

  nodes(): PlanTable {
    const { from, to } = this.network;
    const { flows, potentials, status } = this.flow;
    const [sent, received] = [from, to].map((ends) => {
      const sums = new Float64Array(potentials.length);
      for (const [arc, amount] of flows.entries()) sums[ends[arc]] += amount;
      return sums;
    });
    return {
      headings: ["node", "in", "out", "price"],
      rows: this.labels.map((label, node) => [
        label,
        received[node],
        sent[node],
        status === "optimal" ? potentials[node] : "",
      ]),
    };
  }

  verdict(): string {
    const { labels, network, flow } = this;
    const { cut, infeasibility, cycle } = flow;
    if (cut && infeasibility) {
      const { side, needed, allowed } = infeasibility;
      const need = `must ${side === "out" ? "send" : "receive"} ${formatNumber(needed)}${cut.length > 1 ? " together" : ""}`;
      return printable(
        `Infeasible. ${listSome(cut.map((node) => labels[node]))} ${need}, but the arcs allow at most ${formatNumber(allowed)}.`,
      );
    }
    if (cycle) {
      const way = [network.from[cycle[0]], ...cycle.map((arc) => network.to[arc])].map((node) => labels[node]);
      return printable(
        `Unbounded. The way ${way.join(" → ")} gains with every unit, and nothing limits it; give one of its arcs a capacity.`,
      );
    }
    return headline(flow, "cost");
  }

  text(): string {
    const { status, repaired } = this.flow;
    const terms = repaired ? ` (with a price of ${formatNumber(repaired.price)} on giving way)` : "";
    const sections = [this.verdict()];
    if (status === "infeasible" || status === "unbounded") return sections[0];
    const [arcs, nodes] = [this.arcs(), this.nodes()];
    if (arcs.rows.length > 0) sections.push(formatTable(arcs.headings, arcs.rows));
    if (status === "optimal")
      sections.push(`Shadow prices, of one more unit of supply${terms}\n\n${formatTable(nodes.headings, nodes.rows)}`);
    return sections.join("\n\n");
  }
}
