import { mergeEntries } from "../../../../core/solution/plan.js";
import { entries, marginalsOf, type Plan, type PlanEntry } from "../../../../index.js";
import { type AxisLabels, labelOf } from "../../labelled.js";
import { colour, element, figure, type Markup, MOST_LETTERS, pixels, shortened, shortForms } from "./markup.js";

const [TOP, NODE_WIDTH, LINE, GAP, LEAST_BARS] = [28, 8, 13, 3, 270];
const [LETTER, FEWEST_LETTERS] = [6.8, 9];
/** An axis with more indices in use is drawn in bands, of about this share of the mass each. */
const MOST_NODES = 60;
const BAND_SHARE = 1 / 50;

/** Some neighbouring indices of an axis, the largest first. */
interface Band {
  members: number[];
  mass: number;
}

/** Those in use, from top to bottom by the `pull` of the bands beside them. */
function bandsOf(masses: Float64Array, pull: Float64Array, isCrowded: boolean): Band[] {
  const order = [...masses.keys()].filter((i) => masses[i] > 0).sort((a, b) => pull[a] - pull[b]);
  const enough = isCrowded ? BAND_SHARE * masses.reduce((a, b) => a + b) : 0;
  const bands: Band[] = [];
  for (const i of order) {
    const last = bands.at(-1);
    // Those that belong to one band beside them stay together, and apart from the others unless they are very few.
    const isAlike = last && pull[i] === pull[last.members[last.members.length - 1]] && pull[i] > 0;
    if (!last || masses[i] >= enough || (last.mass >= (pull[i] > 0 ? enough / 4 : enough) && !isAlike))
      bands.push({ members: [i], mass: masses[i] });
    else {
      last.members.push(i);
      last.mass += masses[i];
    }
  }
  for (const { members } of bands) members.sort((a, b) => masses[b] - masses[a]);
  return bands;
}

/** The bands of each axis, and the plan over those. The `lead` axis keeps its order, and the others follow it. */
function banded(plan: Plan): { bands: Band[][]; cells: PlanEntry[]; lead: number } {
  const [cells, sums] = [entries(plan), marginalsOf(plan)];
  const counts = sums.map((masses) => masses.filter((mass) => mass > 0).length);
  const lead = counts[0] <= MOST_NODES ? 0 : counts.indexOf(Math.min(...counts));
  const bands: Band[][] = [];
  for (const axis of [...sums.keys()].sort((a, b) => Math.abs(a - lead) - Math.abs(b - lead))) {
    const [masses, isCrowded, beside] = [sums[axis], counts[axis] > MOST_NODES, axis + Math.sign(lead - axis)];
    const [pull, heaviest] = [masses.map(() => 0), masses.map(() => 0)];
    for (const { index, mass } of axis === lead ? [] : cells) {
      const [i, place] = [index[axis], 1 + index[beside]];
      if (!isCrowded) pull[i] += (mass * place) / masses[i];
      else if (mass > heaviest[i]) [pull[i], heaviest[i]] = [place, mass];
    }
    bands[axis] = bandsOf(masses, pull, isCrowded);
    const bandOf = new Map(bands[axis].flatMap(({ members }, band) => members.map((i) => [i, band])));
    for (const { index } of cells) index[axis] = bandOf.get(index[axis]) as number;
  }
  return { bands, cells: mergeEntries(cells), lead };
}

/** One ribbon for each cell, running through its index on every axis. Many indices share a band, and their ribbons. */
export function drawRibbons(plan: Plan, axes: AxisLabels[], width: number): Markup {
  const { bands, cells, lead } = banded(plan);
  const last = bands.length - 1;
  const most = Math.max(...bands.map(({ length }) => length));
  const scale = Math.max(LEAST_BARS, 0.8 * LINE * most) / cells.reduce((sum, { mass }) => sum + mass, 0);
  const slotOf = ({ mass }: Band): number => Math.max(LINE, scale * mass);
  const filled = bands.map((own) => own.reduce((sum, band) => sum + slotOf(band), 0));
  const height = Math.max(...filled.map((own, axis) => own + Math.max(40, GAP * bands[axis].length)));
  const tops = bands.map((own, axis) => {
    const gap = (height - filled[axis]) / Math.max(1, own.length - 1);
    let y = TOP + (own.length === 1 ? gap / 2 : 0);
    return own.map((band) => {
      const top = y + (slotOf(band) - scale * band.mass) / 2;
      y += slotOf(band) + gap;
      return top;
    });
  });
  const xOf = (axis: number): number => pixels((axis * (width - NODE_WIDTH)) / Math.max(1, last));
  const nameOf = (axis: number, band: number, cut = (label: string): string => label): string => {
    const { members } = bands[axis][band];
    return cut(labelOf(axes[axis], members[0])) + (members.length > 1 ? ` and ${figure(members.length - 1)} more` : "");
  };

  // Within a node, ribbons stack in the order of where they come from, and then of where they go.
  const heights = bands.map((_, axis) => {
    const keys = [...bands.keys()].sort((a, b) => (a > axis ? a : axis - a) - (b > axis ? b : axis - b));
    const stacked = cells.toSorted((a, b) => keys.map((key) => a.index[key] - b.index[key]).find(Boolean) ?? 0);
    const next = tops[axis].slice();
    return new Map(
      stacked.map((cell) => {
        const y = next[cell.index[axis]];
        next[cell.index[axis]] += scale * cell.mass;
        return [cell, pixels(y)];
      }),
    );
  });
  const ribbons = cells.map((cell) => {
    const thickness = Math.max(0.4, scale * cell.mass);
    const legs = bands.slice(1).map((_, axis) => {
      const [left, right] = [xOf(axis) + NODE_WIDTH, xOf(axis + 1)];
      const [from, to] = [axis, axis + 1].map((own) => heights[own].get(cell) as number);
      const [middle, lowFrom, lowTo] = [(left + right) / 2, from + thickness, to + thickness].map(pixels);
      return `M${left} ${from}C${middle} ${from} ${middle} ${to} ${right} ${to}V${lowTo}C${middle} ${lowTo} ${middle} ${lowFrom} ${left} ${lowFrom}Z`;
    });
    const title = `${cell.index.map((band, axis) => nameOf(axis, band)).join(" → ")}: ${figure(cell.mass)}`;
    return element("path", { class: "ribbon", d: legs.join(""), fill: colour(cell.index[lead]) }, [
      element("title", {}, [title]),
    ]);
  });
  // The labels of the last two axes share the space between them.
  const room = Math.max(FEWEST_LETTERS, Math.min(MOST_LETTERS, Math.floor((xOf(1) / 2 - NODE_WIDTH) / LETTER)));
  const columns = bands.map((own, axis) => {
    const isRightmost = axis === last && last > 0;
    const text = (indent: number, y: number, words: string, kind = "label"): Markup => {
      const x = xOf(axis) + (isRightmost ? NODE_WIDTH - indent : indent);
      return element("text", { x, y: pixels(y), "text-anchor": isRightmost ? "end" : "start", class: kind }, [words]);
    };
    const forms = shortForms(
      own.map(({ members }) => labelOf(axes[axis], members[0])),
      room,
    );
    const marks = own.flatMap(({ mass }, band) => {
      const [y, size] = [tops[axis][band], scale * mass];
      const bar = { class: "node", x: xOf(axis), y: pixels(y), width: NODE_WIDTH, height: pixels(Math.max(0.5, size)) };
      return [
        element("rect", bar, [element("title", {}, [`${nameOf(axis, band)}: ${figure(mass)}`])]),
        text(
          NODE_WIDTH + 5,
          y + size / 2 + 4,
          nameOf(axis, band, (label) => forms.get(label) as string),
        ),
      ];
    });
    return element("g", {}, [text(0, 14, shortened(axes[axis].name, room), "axis"), ...marks]);
  });
  const frame = {
    viewBox: `0 0 ${width} ${pixels(TOP + height + 2)}`,
    role: "img",
    "aria-label": "The plan as a flow across the axes",
  };
  return element("svg", frame, [...ribbons, ...columns]);
}
