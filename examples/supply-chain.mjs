// Two plants send tea and jam to three shops, straight or through depots. Which depots are worth their rent?
import { fromRecords, solve } from "axial-transport";

const roads = [
  { from: "Leith", to: "York", km: 330, room: 60 },
  { from: "Leith", to: "Derby", km: 440 },
  { from: "Leith", to: "Hull", km: 900 },
  { from: "Bath", to: "Derby", km: 220 },
  { from: "Bath", to: "Luton", km: 190 },
  { from: "York", to: "Hull", km: 60 },
  { from: "York", to: "Ely", km: 250 },
  { from: "Derby", to: "Hull", km: 150 },
  { from: "Derby", to: "Ely", km: 160 },
  { from: "Derby", to: "Kew", km: 210 },
  { from: "Luton", to: "Ely", km: 90 },
  { from: "Luton", to: "Kew", km: 60 },
];
const ratePerKm = { tea: 0.1, jam: 0.2 };
const products = Object.keys(ratePerKm);
const output = [
  { site: "Leith", product: "tea", tonnes: 70 },
  { site: "Leith", product: "jam", tonnes: 30 },
  { site: "Bath", product: "jam", tonnes: 50 },
];
const orders = [
  { site: "Hull", product: "tea", tonnes: 30 },
  { site: "Hull", product: "jam", tonnes: 15 },
  { site: "Ely", product: "tea", tonnes: 20 },
  { site: "Kew", product: "tea", tonnes: 10 },
  { site: "Kew", product: "jam", tonnes: 40 },
];
const depots = [
  { site: "York", rent: 400, throughput: 80 },
  { site: "Derby", rent: 900, throughput: 80 },
  { site: "Luton", rent: 1600, throughput: 80 },
];

// What each site sends of each product, less what it receives. Without a record, it would be free to make any.
const sites = [...new Set(roads.flatMap(({ from, to }) => [from, to]))];
const nodes = sites.flatMap((site) =>
  products.map((product) => {
    const tonnesIn = (records) => records.find((own) => own.site === site && own.product === product)?.tonnes ?? 0;
    return { site, product, least: -tonnesIn(orders), most: tonnesIn(output) - tonnesIn(orders) };
  }),
);

const model = fromRecords({
  axes: ["from", "to", "product"],
  cells: roads.flatMap((road) => products.map((product) => ({ ...road, product }))),
  cost: ({ km, product }) => km * ratePerKm[product],
  bounds: [
    {
      by: ["from", "product"],
      less: { by: ["to", "product"] },
      records: nodes,
      fields: ["site", "product"],
      min: "least",
      max: "most",
    },
    { by: ["from", "to"], records: roads, max: ({ room }) => room ?? null },
    { by: ["from"], records: depots, fields: ["site"], max: "throughput" },
  ],
  opening: { by: ["from"], records: depots, fields: ["site"], cost: "rent" },
});
const solution = solve(model.problem);
const { opened, shipments } = model.read(solution);

console.log(`${solution.status}: ${Math.round(solution.value)}`);
console.log(`Open: ${opened.map(({ label }) => label).join(", ")}`);
for (const { record, amount } of shipments)
  console.log(`${amount} t of ${record.product}: ${record.from} → ${record.to}`);
