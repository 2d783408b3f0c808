// Compiled against the installed package, and never run.
import { fromRecords, solve } from "axial-transport";

const lanes = [{ plant: "a", market: "b", product: 1, price: 2, limit: 3 as number | null, co2: 1, note: "x" }],
  plants = [{ plant: "a", supply: 3, town: "t" }],
  orders = [{ market: "b", product: 1, tonnes: 2 }];
const m = fromRecords({
  axes: ["plant", "market", "product"],
  cells: lanes,
  cost: "price",
  capacity: "limit",
  bounds: [
    { by: ["plant"], records: plants, max: "supply" },
    { by: ["market", "product"], records: orders, exactly: (o) => o.tonnes },
    { by: [], weight: "co2", max: 12000, over: 3 },
    { by: ["plant"], records: plants, max: 1, over: [{ amount: "supply", price: 1 }, { price: (p) => p.supply }] },
    { by: ["plant"], max: 4, weight: (l) => l.co2 },
  ],
});
export const price: number = m.read(solve(m.problem)).shipments[0].record.price;
fromRecords({ axes: ["plant"], cells: lanes, cost: (l) => l.price, bounds: [] });
// @ts-expect-error No such field or axis, or one that holds no number.
fromRecords({ axes: ["plnt"], cells: lanes, cost: "price", bounds: [] });
// @ts-expect-error No such field or axis, or one that holds no number.
fromRecords({ axes: ["plant"], cells: lanes, cost: "note", bounds: [] });
// @ts-expect-error No such field or axis, or one that holds no number.
fromRecords({ axes: ["plant"], cells: lanes, cost: "price", bounds: [{ by: ["market"], max: 1 }] });
fromRecords({
  axes: ["plant"],
  cells: lanes,
  cost: "price",
  // @ts-expect-error No such field or axis, or one that holds no number.
  bounds: [{ by: ["plant"], records: plants, max: "suply" }],
});
fromRecords({
  axes: ["plant", "market"],
  cells: lanes,
  cost: "price",
  bounds: [
    // @ts-expect-error No such field or axis, or one that holds no number.
    { by: ["plant"], records: plants, max: "tonnes" },
    { by: ["market"], records: orders, max: "tonnes" },
  ],
});
fromRecords({
  axes: ["plant", "market"],
  cells: lanes,
  cost: "price",
  // @ts-expect-error No such field or axis, or one that holds no number.
  bounds: [{ by: ["market"], records: plants, max: "supply" }],
});
// @ts-expect-error No such field or axis, or one that holds no number.
fromRecords({ axes: ["plant"], cells: lanes, cost: "price", bounds: [{ by: ["plant"], max: "supply" }] });
const parsed = JSON.parse("[]");
fromRecords({
  axes: ["p"],
  cells: parsed as (typeof parsed)[],
  cost: "c",
  bounds: [{ by: ["p"], records: parsed as (typeof parsed)[], max: "s" }],
});
const rec: Record<string, unknown>[] = [];
fromRecords({
  axes: ["p"],
  cells: rec,
  cost: (r) => r.c as number,
  bounds: [{ by: ["p"], records: rec, max: (r) => Number(r.s) }],
});
const loose: Record<string, string | number>[] = [];
fromRecords({ axes: ["p"], cells: loose, cost: "c", bounds: [{ by: ["p"], records: loose, max: "s" }] });
export const town: string | undefined = fromRecords({
  axes: ["plant"],
  cells: lanes,
  cost: 1,
  bounds: [{ by: ["plant"], records: plants, max: "supply" }],
}).read(solve(m.problem)).bounds[0].record?.town;
const sited = { axes: ["plant"], cells: lanes, cost: "price", bounds: [] } as const;
export const openTown: string | undefined = fromRecords({
  ...sited,
  opening: { by: ["plant"], records: plants, cost: "supply" },
}).read(solve(m.problem)).opened?.[0].record?.town;
// @ts-expect-error No such field or axis, or one that holds no number.
fromRecords({ ...sited, opening: { by: ["plant"], records: plants, cost: "town" } });
const charged = fromRecords({
  ...sited,
  axes: ["plant", "market"],
  opening: [
    {
      by: ["plant", "market"],
      records: lanes,
      cost: (lane) => lane.co2,
      min: "limit",
      most: { by: ["market"], max: 1 },
    },
    { by: ["plant"], records: plants, cost: "supply" },
  ],
});
export const openRecord: { plant: string } | undefined = charged.read(solve(charged.problem)).opened?.[0].record;
const laned = fromRecords({
  ...sited,
  axes: ["plant", "market"],
  opening: { by: ["plant", "market"], records: lanes, cost: "co2" },
});
export const openNote: string | undefined = laned.read(solve(laned.problem)).opened?.[0].record?.note;
const plain = { cost: [[1]], marginals: [{ size: 1 }, [1]] };
export const sites: number[] | undefined = solve({ ...plain, opening: { axis: 0, costs: [1] } }).opened;
export const tuples: number[][] | undefined = solve({ ...plain, opening: { axes: [0, 1], costs: 1 } }).opened;
export const lists: [number[][], number[]] | undefined = solve({
  ...plain,
  opening: [
    { axes: [0, 1], costs: 1 },
    { axis: 0, costs: [1] },
  ],
}).opened;
