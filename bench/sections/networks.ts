import { assign, flow, verify } from "axial-transport";
import { buildLemon, timeLemon } from "../peers/native.js";
import { gatedMatching, sparseAssignment } from "../problems/large.js";
import { fleet, matchingNetwork, type PlainNetwork, randomNetwork, streets } from "../problems/networks.js";
import { provenValue } from "../support/contest.js";
import { duration, type Section, table, times } from "../support/report.js";
import { insistOnAgreement, race } from "../support/timing.js";

const SIDE = 50000;

export const networks: Section = ({ seeds: [seed] }) => {
  if (!buildLemon()) throw new Error("This needs LEMON and g++; docs/benchmarks.md says how to get them.");
  let build = "";
  const row = (label: string, network: PlainNetwork, optimum: number, run: () => { value: number }): string[] => {
    const peers = (["simplex", "scaling"] as const).map((method) => timeLemon(method, network));
    for (const { value } of [run(), ...peers]) insistOnAgreement(label, value, optimum, 0);
    const [{ ours }, taken] = [race({ ours: run }, 3), peers.map(({ milliseconds }) => milliseconds)];
    build = peers[0].build;
    return [
      label,
      network.arcs.from.length.toLocaleString("en-US"),
      ...[ours, ...taken].map(duration),
      times(Math.min(...taken) / ours),
    ];
  };
  const flows = Object.entries({
    "random, 8,192 nodes": randomNetwork(8192, seed),
    "random, 65,536 nodes": randomNetwork(65536, seed),
    "streets, 300×300": streets(300, seed),
    "fleet, 100 sites for 100 periods": fleet(100, 100, seed),
  }).map(([label, network]) => {
    const result = flow(network);
    if (result.status !== "optimal" || !verify(network, result).ok) throw new Error(`${label} does not verify.`);
    return row(label, network, result.value, () => flow(network));
  });
  const matchings = Object.entries({ sparseAssignment, gatedMatching }).map(([name, make]) => {
    const problem = make(SIDE, 10, seed);
    const options = make === gatedMatching ? { unmatchedCost: 0 } : {};
    const run = (): { value: number } => assign({ shape: [SIDE, SIDE], ...problem.cost }, options);
    return row(`${name} 50,000`, matchingNetwork(problem), provenValue(problem), run);
  });
  return {
    markdown: table(
      ["Network", "Arcs", "Ours", `${build}'s simplex`, "Its cost scaling", "Over the faster"],
      [...flows, ...matchings],
    ),
  };
};
