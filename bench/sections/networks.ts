import { flow, verify } from "axial-transport";
import { buildLemon, timeLemon } from "../peers/native.js";
import { fleet, randomNetwork, streets } from "../problems/networks.js";
import { probe } from "../support/processes.js";
import { duration, megabytes, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race } from "../support/timing.js";

export const networks: Section = ({ seeds: [seed] }) => {
  if (!buildLemon()) return { markdown: "LEMON or a C++ compiler was not found, so these figures are missing." };
  const cases = {
    "random, 8,192 nodes": randomNetwork(8192, seed),
    "random, 65,536 nodes": randomNetwork(65536, seed),
    "streets, 100×100": streets(100, seed),
    "streets, 300×300": streets(300, seed),
    "fleet, 100 sites for 100 periods": fleet(100, 100, seed),
    "fleet, 300 sites for 200 periods": fleet(300, 200, seed),
  };
  const ratios: number[] = [];
  const rows = Object.entries(cases).map(([label, network]) => {
    const result = flow(network);
    if (result.status !== "optimal" || !verify(network, result).ok) throw new Error(`${label} does not verify.`);
    const peers = (["simplex", "scaling"] as const).map((method) => timeLemon(method, network));
    for (const { value } of peers) insistOnAgreement("LEMON", value, result.value, 0);
    const { ours } = race({ ours: () => flow(network) });
    const taken = peers.map(({ milliseconds }) => milliseconds);
    ratios.push(Math.min(...taken) / ours);
    return [
      label,
      network.arcs.from.length.toLocaleString("en-US"),
      ...[ours, ...taken].map(duration),
      times(Math.min(...taken) / ours),
    ];
  });
  const { milliseconds, peak } = probe("randomNetwork", 1e6, seed);
  return {
    markdown: paragraphs(
      table(["Network", "Arcs", "Ours", "LEMON's simplex", "Its cost scaling", "Over the faster"], rows),
      `The geometric mean is **${times(geometricMean(ratios))}**. A million nodes with eight million arcs take ${duration(milliseconds)}, and ${megabytes(peak)} for the whole process.`,
    ),
  };
};
