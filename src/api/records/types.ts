import type { AnySolution, Breach, Opening, Problem } from "../../core/model/types.js";

/** Keeps the compiler from inferring a type from this place. */
type Given<Type> = [Type][Type extends unknown ? 0 : never];

/** The fields of a record that may hold a number. Whether they do is checked as they are read. */
type NumberField<Item> = {
  [Field in keyof Item]-?: unknown extends Item[Field]
    ? Field
    : Extract<Item[Field], number | bigint> extends never
      ? never
      : Field;
}[keyof Item] &
  string;

/** A number for each record: one of its fields, a function of it, or one for all. */
export type RecordValue<Item> = NumberField<Item> | ((record: Item) => number) | number;

/** The same for a limit, which `null` lifts. */
export type RecordLimit<Item> = NumberField<Item> | ((record: Item) => number | null) | number;

/** What each unit beyond a bound costs: one price, or steps whose prices rise. A price of `null` keeps the bound hard. */
export type RecordPrice<Value> = Value | readonly { amount?: Value; price: Value }[];

/** Without records, nothing is inferred for their type, and it stays unknown. */
type IfRecords<Item, Then, Else> = 0 extends 1 & Item ? Then : unknown extends Item ? Else : Then;

/** Bounds on the mass of the cells that share the labels of `by`. */
export interface RecordBound<Cell, Axis extends string, Item> {
  /** Some of the axes, or none for the whole plan. The records have these fields too, unless there are `fields`. */
  by: readonly Given<Axis>[];
  /** A second sum that is taken from this one. Its axes share their labels with those of `by`, in order. */
  less?: { by: readonly Given<Axis>[]; weight?: RecordValue<Cell> };
  /** The records' own fields for the labels of `by`. */
  fields?: readonly Given<IfRecords<Item, keyof Item & string, never>>[];
  /** One for each combination of labels that has a bound. Default: every combination among the cells has it. */
  records?: readonly Item[];
  exactly?: Given<IfRecords<Item, RecordValue<Item>, number>>;
  min?: Given<IfRecords<Item, RecordLimit<Item>, number>>;
  max?: Given<IfRecords<Item, RecordLimit<Item>, number>>;
  /** The price of each unit below `min` or `exactly`. */
  under?: Given<RecordPrice<IfRecords<Item, RecordLimit<Item>, number>>>;
  /** The price of each unit above `max` or `exactly`. */
  over?: Given<RecordPrice<IfRecords<Item, RecordLimit<Item>, number>>>;
  /** How many times each cell counts, which may be negative. Default 1. */
  weight?: RecordValue<Cell>;
}

/** Without `fields`, the records must have the axes that they are by. */
type Labelled<Axis extends string, Item> =
  { by: readonly Given<IfRecords<Item, Axis & keyof Item, Axis>>[] } | { fields: readonly unknown[] };

/** Fixed costs: a label of one axis carries mass only if it is opened. Its `min` binds only then, but `exactly` always. */
export interface RecordOpening<Axis extends string, Site> {
  /** That axis. The records have this field too, unless there are `fields`. */
  by: readonly [Given<Axis>];
  /** The records' own field for those labels. */
  fields?: readonly [Given<IfRecords<Site, keyof Site & string, never>>];
  /** One for each label; but a node of a balance that has none is free. Without them, `cost` is one number for all. */
  records?: readonly Site[];
  cost: Given<IfRecords<Site, RecordValue<Site>, number>>;
  /** How many may be open. Default: all. */
  most?: number;
}

/** Fixed charges on any axes: the cells that share the labels of `by` carry mass only if those are opened. */
export interface RecordCharges<Axis extends string, Site> {
  /** One or more axes. The records have these fields too, unless there are `fields`. */
  by: readonly Given<Axis>[];
  fields?: readonly Given<IfRecords<Site, keyof Site & string, never>>[];
  /** One for each combination among the cells. Without them, `cost` and `min` are numbers for all. */
  records?: readonly Site[];
  cost: Given<IfRecords<Site, RecordValue<Site>, number>>;
  /** The least lot: what a combination carries if it carries anything. */
  min?: Given<IfRecords<Site, RecordLimit<Site>, number>>;
  /** How many may be open: in all, or within each combination of some of the axes of `by`, as in a bound. Default: all. */
  most?:
    | number
    | {
        by: readonly Given<Axis>[];
        records?: readonly object[];
        fields?: readonly string[];
        max: number | string | ((record: never) => number | null);
      };
}

/** A model as arrays of objects. `Items` are the types of the bounds' records. */
export interface RecordsSpec<
  Cell,
  Axis extends keyof Cell & string,
  Items extends readonly unknown[],
  Site = unknown,
  Opens = RecordOpening<Given<Axis>, Site> & Labelled<Given<Axis>, Given<Site>>,
> {
  /** The fields whose labels tell the cells apart. */
  axes: readonly Axis[];
  /** One for each combination of labels that is allowed. */
  cells: readonly Cell[];
  cost: RecordValue<Given<Cell>>;
  capacity?: RecordLimit<Given<Cell>>;
  bounds: {
    readonly [K in keyof Items]: RecordBound<Given<Cell>, Given<Axis>, Items[K]> &
      Labelled<Given<Axis>, Given<Items[K]>>;
  };
  opening?: Opens;
  /** Default false. */
  maximize?: boolean;
  /** Whole masses only. Default false. */
  integer?: boolean;
  /** Makes the dearest cell in use as cheap as it can be, and then the total. Default false. */
  bottleneck?: boolean;
  /** If no plan exists, the hard bounds give way on this side by the least total. */
  repair?: Problem["repair"];
}

export interface Shipment<Cell> {
  /** The caller's own object. */
  record: Cell;
  amount: number;
}

/** One combination of labels of a bound, and how a plan stands to it. */
export interface BoundReading<Axis extends string = string, Item = unknown> {
  by: readonly Axis[];
  /** In the order of `by`. */
  labels: unknown[];
  /** The caller's own object, where the bound has records. */
  record: Item | undefined;
  used: number;
  min: number;
  max: number;
  /** The shadow price. */
  price: number;
}

export interface RecordsReading<Cell, Axis extends string, Item, Site = unknown> {
  /** The cells that carry mass, in the order of `cells`. */
  shipments: Shipment<Cell>[];
  /** In the order of `bounds`, and of the records of each. */
  bounds: BoundReading<Axis, Item>[];
  /** With soft bounds or `repair`: the bounds that the plan passes. */
  breaches?: (BoundReading<Axis, Item> & Pick<Breach, "side" | "amount" | "cost">)[];
  /** With `opening`: what is open, each with the caller's own object if there are records. With several axes or entries, `labels` has `label` and the others. */
  opened?: { by?: readonly Axis[]; labels?: unknown[]; label: unknown; record: Site | undefined; cost: number }[];
  /** With status "infeasible": the weightiest bounds that need mass ("min") or cannot take enough of it ("max"). */
  conflicts: (BoundReading<Axis, Item> & { side: "min" | "max" })[];
  /** With status "infeasible" or "unbounded": the reason in a sentence. */
  message?: string;
}

export interface RecordsModel<Cell, Axis extends string = string, Item = unknown, Site = unknown, Opens = Opening> {
  /** Plain data, for `solve`, `verify`, `rankPlans` or a pool. */
  problem: Problem<Opens>;
  /** By axis: the label of each index. */
  labels: unknown[][];
  /** Puts a solution of `problem` in the caller's terms. */
  read(solution: AnySolution): RecordsReading<Cell, Axis, Item, Site>;
}
