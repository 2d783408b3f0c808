/** Numbers in any array, typed array or array-like. */
export type Numbers = ArrayLike<number> | BigInt64Array | BigUint64Array;

/** One level of nesting for each axis. */
export type NestedArrays = Numbers | readonly NestedArrays[];

/** A view in the manner of `ndarray`: cell (i, j, …) is data[offset + i·stride[0] + j·stride[1] + …]. */
export interface StridedTensor {
  data: Numbers;
  shape: readonly number[];
  /** In elements. Default: row-major. */
  stride?: readonly number[];
  /** Default 0. */
  offset?: number;
}

/** Nested arrays, a flat array with the last index fastest, or a strided view. */
export type Tensor = NestedArrays | StridedTensor;

/** An array for each point, or a view with a row for each. */
export type Points = readonly ArrayLike<number>[] | StridedTensor;

/** Only these cells are allowed. */
export interface ListedCost {
  /** One index tuple for each cell, or all the tuples end to end. */
  cells: readonly Numbers[] | Numbers;
  values: Numbers;
}

/** cost(i) = Σ over the pairs of pair.cost[i[axes[0]]][i[axes[1]]]. */
export interface PairsCost {
  pairs: readonly { axes: readonly [number, number] | readonly number[]; cost: Tensor }[];
}

/** cost(i) = min over y of Σₗ weights[l]·|points[l][iₗ] − y|²: the cost of a barycenter. */
export interface PointsCost<Cloud = readonly ArrayLike<number>[]> {
  points: readonly Cloud[];
  /** Default 1/s each. */
  weights?: ArrayLike<number>;
}

/** Two axes: cost(i, j) = |from[i] − to[j]|^power. */
export interface DistanceCost<Cloud = readonly ArrayLike<number>[]> {
  from: Cloud;
  to: Cloud;
  /** 1 or more. Default 2. */
  power?: number;
}

/** "cosine" is 1 less the cosine. "haversine" takes latitude and longitude in degrees, and gives kilometres. */
export type Metric = "euclidean" | "cityblock" | "chebyshev" | "cosine" | "haversine";

/** The same under any metric. */
export interface MetricCost extends DistanceCost<Points> {
  /** Default "euclidean". */
  metric?: Metric;
}

/** Must give the same cost whenever it is asked for a cell, and must not keep `index`, which is reused. */
export type CostFunction = (index: readonly number[]) => number;

/** In every form, `Infinity` forbids a cell (`-Infinity` when maximising). */
export type Cost = Tensor | ListedCost | PairsCost | PointsCost<Points> | MetricCost | CostFunction;

/** Below a minimum, or above a maximum. */
export type Side = "under" | "over";

/** A stretch beyond a bound in which each unit has one price. */
export interface PriceStep<Figures = number | Numbers> {
  /** Only the last step may lack it, and then has no end. */
  amount?: Figures;
  price: Figures;
}

/** What each unit beyond a bound costs: one price, one for each row, or steps whose prices rise. `Infinity` keeps a row hard. */
export type Price<Figures = number | Numbers> = Figures | readonly PriceStep<Figures>[];

/** Bounds on the mass of each index of an axis. */
export interface MarginalRange {
  /** In place of `min` and `max`. */
  exactly?: Numbers;
  /** Default 0. */
  min?: Numbers;
  /** Default `Infinity`. */
  max?: Numbers;
  /** The price of each unit below `min` or `exactly`. */
  under?: Price;
  /** The price of each unit above `max` or `exactly`. */
  over?: Price;
  /** Alone: the length of an axis without bounds of its own. */
  size?: number;
}

/** The mass of each index of an axis, exactly or within a range. */
export type Marginal = Numbers | MarginalRange;

/** One number for all combinations of indices, a tensor over them, or a list. What is not listed has no such bound. */
export type Amounts = number | Tensor | { cells: readonly Numbers[] | Numbers; values: Numbers };

/** Bounds on the plan's sum over all other axes, for each combination of indices on `axes`. */
export interface Sum {
  axes: readonly number[];
  exactly?: Amounts;
  min?: Amounts;
  max?: Amounts;
  /** As in a marginal. A flat array has one entry for each row, in the order of `sumPotentials`. */
  under?: Price<Amounts>;
  over?: Price<Amounts>;
  /** A second sum, over axes of the same sizes, that is taken from this one. */
  less?: Pick<Sum, "axes" | "weight">;
  /** Each cell counts this many times, which may be negative. Default 1. A tensor is laid out like `capacity`. */
  weight?: Tensor | { axes: readonly number[]; values: Tensor };
}

/** An index of `axis` carries mass only if it is opened, at its cost. The `min` of that axis binds only open indices. */
export interface Opening {
  axis: number;
  /** One for each index; finite and 0 or more. */
  costs: Numbers;
  /** How many may be open. Default: all. */
  most?: number;
}

/** Fixed charges: the cells of a combination of indices on `axes` carry mass only if it is opened, at its cost. */
export interface Charges {
  /** With one axis, its `min` binds only open indices, as in `Opening`. */
  axes: readonly number[];
  /** Finite and 0 or more. What is not listed is free. */
  costs: Amounts;
  /** The least lot: what a combination carries if it carries anything. Default 0. */
  min?: Amounts;
  /** How many may be open: in all, or within each combination on some of the axes. Default: all. */
  most?: number | { axes: readonly number[]; values: Amounts };
}

export type AnyOpening = Opening | Charges | readonly (Opening | Charges)[];

/** What is open: indices for an `Opening`, index tuples for `Charges`, and for an array one such list for each entry. */
export type AnyOpened = number[] | number[][] | (number[] | number[][])[];

/** The same for one form of `opening`. */
export type OpenedBy<Given> = Given extends Opening
  ? number[]
  : Given extends Charges
    ? number[][]
    : { -readonly [K in keyof Given]: OpenedBy<Given[K]> };

export type AnyProblem = Problem<AnyOpening>;
export type AnySolution = Solution<AnyOpened>;

/** Minimise Σ cost·plan over plans ≥ 0 whose sum over each slice of each axis meets its marginal. */
export interface Problem<Opens = Opening> {
  cost: Cost;
  /** One for each axis. Their lengths are the shape. */
  marginals: readonly Marginal[];
  /** Default false. */
  maximize?: boolean;
  /** Whole masses only. Default false. */
  integer?: boolean;
  /** An upper bound on every cell, or one for each (with listed cells, one for each listed cell). */
  capacity?: number | Tensor;
  /** The mass to move when no axis fixes it. */
  total?: number;
  /** Further bounds, on sums over several axes or with weights. */
  sums?: readonly Sum[];
  /** Fixed costs, such as those of depots or lanes, which are part of `value`. */
  opening?: Opens;
  /** Makes the dearest cell in use as cheap as it can be, and then the total. Default false. */
  bottleneck?: boolean;
  /** If no plan exists, the hard marginals and sums give way on this side by the least total. */
  repair?: Side | "both";
}

export type Method = "simplex" | "decomposition";

export interface Options {
  /** Default "simplex". */
  method?: Method;
  /** Scale every marginal to total 1. Default false. */
  normalize?: boolean;
  /** Milliseconds. Default none. */
  timeLimit?: number;
  /** Pivots, and in a search steps of the prices. Default none. */
  maxIterations?: number;
  /** For integer problems, the relative gap to stop at. Default 0. */
  gap?: number;
  /** Like `gap`, for any problem: stop once |value − bound| ≤ within·|value|. */
  within?: number;
  /** An earlier solution of the same shape. */
  warmStart?: AnySolution;
  /** Called between steps. An exception from it ends the solve and passes through. */
  onProgress?: (progress: Progress) => void;
}

export interface Progress {
  phase: "smoothing" | "pivoting" | "pricing" | "branching";
  iterations: number;
  /** The cost of the best plan so far, or NaN. */
  value: number;
  /** The best proven bound so far, or an infinity. */
  bound: number;
  milliseconds: number;
}

/** The cells that carry mass, in row-major order. */
export interface Plan {
  shape: number[];
  /** s indices for each cell. */
  indices: Int32Array;
  masses: Float64Array;
}

export interface Stats {
  method: Method;
  /** Pivots; for the decomposition, those of the outermost master. */
  iterations: number;
  milliseconds: number;
  /** Calls of the pricer. */
  sweeps: number;
  /** Solves of the decomposition's innermost problem. */
  innerSolves: number;
  /** Nodes of the integer search. */
  nodes: number;
  /** Totals that differed by rounding were scaled to the first one. */
  rescaled: boolean;
  /** The `normalize` option was set. */
  normalized: boolean;
  /** The reductions and methods that were used, in the order of their first use. Stored solutions may lack it. */
  route?: string[];
  /** With status "limit": what ended the solve. "precision" means that f64 could not hold a proof. */
  limit?: "time" | "iterations" | "gap" | "precision";
}

/** Indices of one axis that take part in a conflict. */
export interface Conflict {
  /** −1 when the conflict is in a sum. */
  axis: number;
  /** That sum's place in `sums`. The indices are then places in its `sumPotentials`. */
  sum?: number;
  /** "min": they need mass. "max": they cannot take enough of it. */
  side: "min" | "max";
  /** At most 10, the weightiest first. */
  indices: number[];
  /** How many take part, listed or not. */
  count: number;
}

/** A row whose load is beyond one of its bounds. */
export interface Breach {
  /** −1 when the row is in a sum. */
  axis: number;
  /** That sum's place in `sums`. The index is then a place in its `sumPotentials`. */
  sum?: number;
  index: number;
  side: Side;
  amount: number;
  /** What `under` or `over` charges for it. What a repair gives way by is free. */
  cost: number;
}

/** What a repair has given, and the evidence for it. */
export interface Repair {
  /** The total by which hard bounds give way. */
  amount: number;
  /** A price for each unit of that under which the plan is optimal. The solution's potentials include it. */
  price: number;
  /** Potentials that prove the amount to be the least, when every allowed cell is free and each such unit costs 1. */
  certificate?: Infeasibility["certificate"];
}

export interface Infeasibility {
  /** "wholeness" when a plan with fractions exists, or one that ignores `opening`. */
  reason: "marginals" | "wholeness";
  message: string;
  conflicts: Conflict[];
  /** A Farkas certificate: potentials that give a positive bound when every allowed cell is free. */
  certificate?: { potentials: Float64Array[]; totalPotential?: number; sumPotentials?: Float64Array[] };
}

export interface Solution<Opened = number[]> {
  status: "optimal" | "infeasible" | "unbounded" | "limit";
  /** The cost of `plan`, with the prices of its breaches; NaN when there is no feasible plan. */
  value: number;
  /** A proven bound on the optimum: from below when minimising, from above when maximising. */
  bound: number;
  plan: Plan;
  /** By axis. When minimising, cost − Σ potentials ≥ 0 on every cell that is not at its capacity. */
  potentials: Float64Array[];
  /** When `total` fixes the mass: its shadow price, which is included in every entry of potentials[0]. */
  totalPotential?: number;
  /** With `sums`: their shadow prices, each laid out like its amounts. A cell pays them times its weight. */
  sumPotentials?: Float64Array[];
  /** What the potentials lost by rounding, in the same layout, where nearly equal weights make a proof need that too. */
  remainders?: Infeasibility["certificate"];
  /** With `opening`: what is open, ascending. The potentials are those with this choice held. */
  opened?: Opened;
  /** With least lots: for each entry of `opening`, the shadow price of the lot of each that is open. */
  lotPotentials?: Float64Array[];
  /** With `bottleneck`: the cost of the dearest cell in use, or the least value when maximising. The potentials are those without the cells beyond it. */
  dearest?: number;
  /** With `bottleneck`, once it is proven: why the cells that are better than `dearest` hold no plan. */
  belowDearest?: Infeasibility;
  /** With soft bounds or `repair`: the rows beyond their bounds, marginals first. */
  breaches?: Breach[];
  /** With `repair`, if no plan meets the hard bounds. */
  repaired?: Repair;
  /** With status "infeasible". */
  infeasibility?: Infeasibility;
  /** With status "unbounded": a cell that can take any mass at a gain. */
  unboundedCell?: number[];
  /** The same, with `less` or a negative weight: masses of which any multiple can be added to the plan, at a gain. `unboundedCell` is one of its cells. */
  unboundedCycle?: Plan;
  stats: Stats;
}
