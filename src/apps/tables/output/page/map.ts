import { entries, marginalsOf, type Plan } from "../../../../index.js";
import { type AxisLabels, labelOf, type Places } from "../../labelled.js";
import { COLOUR_COUNT, colour, element, figure, type Markup, pixels, shortened, shortForms } from "./markup.js";

const [MARGIN, FOOT, LETTER, LINE] = [24, 30, 6.8, 14];
const KM_A_DEGREE = 111.195;
/** Beyond this many shipments or sites, those that look alike share one path, and lose their titles. */
const MOST_TITLED = 1500;
const MOST_LABELS = 80;

type Point = [x: number, y: number];

/** The longitude from which going east meets all the others soonest, so that the map is not cut at the date line. */
function westOf(points: number[][]): number {
  const sorted = Float64Array.from(points, ([longitude]) => (longitude + 720) % 360).sort();
  const gaps = sorted.map((longitude, k) => longitude - (k > 0 ? sorted[k - 1] : sorted[sorted.length - 1] - 360));
  return sorted[gaps.indexOf(gaps.reduce((a, b) => Math.max(a, b)))];
}

function extentOf(points: number[][], d: number): Point {
  return points.reduce<Point>(
    ([low, high], point) => [Math.min(low, point[d]), Math.max(high, point[d])],
    [Infinity, -Infinity],
  );
}

/** From coordinates to pixels, with one scale both ways: on the globe, that of the middle latitude. */
function projectionOf(
  { points, isOnGlobe }: Places,
  width: number,
): { project(point: number[]): Point; height: number; scale: number } {
  const [south, north] = extentOf(points, 1);
  const [west, squeeze] = isOnGlobe ? [westOf(points), Math.cos(((south + north) * Math.PI) / 360)] : [0, 1];
  const flatten = ([x, y]: number[]): Point => [isOnGlobe ? squeeze * ((((x + 720) % 360) - west + 360) % 360) : x, y];
  const [left, right] = extentOf(points.map(flatten), 0);
  const room = width - 2 * MARGIN;
  const scale = Math.min(room / (right - left), (0.75 * room) / (north - south));
  const fitted = scale < Infinity ? scale : 1;
  const project = (point: number[]): Point => {
    const [x, y] = flatten(point);
    return [pixels(width / 2 + fitted * (x - (left + right) / 2)), pixels(MARGIN + fitted * (north - y))];
  };
  return {
    project,
    height: Math.ceil(2 * MARGIN + fitted * (north - south)),
    scale: fitted / (isOnGlobe ? KM_A_DEGREE : 1),
  };
}

/** Each site takes the colour that is furthest away among the last few hundred. */
function coloursOf(spots: Point[]): string[] {
  const chosen: number[] = [];
  for (const [i, [x, y]] of spots.entries()) {
    const nearest = new Array<number>(COLOUR_COUNT).fill(Infinity);
    for (let k = Math.max(0, i - 300); k < i; k++)
      nearest[chosen[k]] = Math.min(nearest[chosen[k]], (x - spots[k][0]) ** 2 + (y - spots[k][1]) ** 2);
    chosen.push(nearest.indexOf(Math.max(...nearest)));
  }
  return chosen.map(colour);
}

interface Stroke {
  d: string;
  stroke: string;
  width: number;
  title(): string;
}

function drawStrokes(strokes: Stroke[], kind: string): Markup[] {
  const path = ({ d, stroke, width }: Stroke, children: Markup[]): Markup =>
    element("path", { class: kind, d, stroke, "stroke-width": pixels(width) }, children);
  if (strokes.length <= MOST_TITLED) return strokes.map((own) => path(own, [element("title", {}, [own.title()])]));
  const merged = new Map<string, Stroke>();
  for (const own of strokes) {
    const key = `${own.stroke} ${Math.round(2 * own.width)}`;
    const earlier = merged.get(key);
    if (earlier) earlier.d += own.d;
    else merged.set(key, { ...own });
  }
  return [...merged.values()].map((own) => path(own, []));
}

/** Labels as many sites as fit, in their order, each to the right or else to the left of its point. */
function drawLabels(sites: { at: Point; label: string; radius: number }[], width: number): Markup[] {
  const boxes: number[][] = [];
  const labels: Markup[] = [];
  const forms = shortForms(sites.slice(0, 10 * MOST_LABELS).map(({ label }) => label));
  for (const {
    at: [x, y],
    label,
    radius,
  } of sites.slice(0, 10 * MOST_LABELS)) {
    const text = forms.get(label) as string;
    const length = LETTER * text.length;
    const isFree = (left: number): boolean =>
      left >= 0 &&
      left + length <= width &&
      boxes.every(([from, to, line]) => left > to || left + length < from || Math.abs(line - y) > LINE);
    const left = [x + radius + 3, x - radius - 3 - length].find(isFree);
    if (left === undefined || labels.length === MOST_LABELS) continue;
    boxes.push([Math.min(left, x - radius), Math.max(left + length, x + radius), y]);
    const isRight = left > x;
    const place = {
      x: pixels(isRight ? left : left + length),
      y: pixels(y + 4),
      "text-anchor": isRight ? "start" : "end",
    };
    labels.push(element("text", { ...place, class: "label" }, [text]));
  }
  return labels;
}

/** A bar of a round length. */
function drawScale(scale: number, unit: string, width: number, y: number): Markup[] {
  const power = 10 ** Math.floor(Math.log10(width / 6 / scale));
  const length = power * ([5, 2, 1].find((factor) => factor * power * scale <= width / 6) ?? 1);
  const end = pixels(width - 2 - length * scale);
  return [
    element("path", { class: "rule", d: `M${end} ${y - 8}v4H${width - 2}v-4` }),
    element("text", { class: "axis", x: pixels(end - 6), y, "text-anchor": "end" }, [figure(length) + unit]),
  ];
}

/** A line for each shipment, through its sites. They take the colour of the axis with the fewest, whose sites are rings. */
export function drawMap(plan: Plan, axes: AxisLabels[], width: number): Markup {
  const located = axes.flatMap(({ places }, axis) => (places ? { ...places, axis } : []));
  const { project, height, scale } = projectionOf(
    { ...located[0], points: located.flatMap(({ points }) => points) },
    width,
  );
  const spots = located.map(({ points }) => points.map(project));
  const hubs = located.reduce((fewest, own) => (own.points.length < fewest.points.length ? own : fewest));
  const [cells, sums] = [entries(plan), marginalsOf(plan)];
  const colours = coloursOf(spots[located.indexOf(hubs)]);
  const heaviest = plan.masses.reduce((a, b) => Math.max(a, b));
  const thickest = Math.max(0.8, Math.min(7, 45 / Math.sqrt(cells.length)));
  const lines = cells.map(
    ({ index, mass }): Stroke => ({
      d: `M${located.map(({ axis }, k) => spots[k][index[axis]].join(" ")).join("L")}`,
      stroke: colours[index[hubs.axis]],
      width: Math.max(0.4, thickest * Math.sqrt(mass / heaviest)),
      title: () => `${index.map((i, axis) => labelOf(axes[axis], i)).join(" → ")}: ${figure(mass)}`,
    }),
  );
  const sites = [hubs, ...located.filter((own) => own !== hubs)].map((own) => {
    const { axis, points } = own;
    const radius = Math.max(0.8, Math.min(own === hubs ? 6 : 3.5, 50 / Math.sqrt(points.length)));
    return spots[located.indexOf(own)]
      .map((at, i) => ({ at, i, radius, label: labelOf(axes[axis], i), mass: sums[axis][i] }))
      .sort((a, b) => b.mass - a.mass);
  });
  const dots = (own: (typeof sites)[number], grown: number, paint: (i: number, mass: number) => string): Stroke[] =>
    own.map(({ at, i, radius, label, mass }) => ({
      d: `M${at.join(" ")}h0`,
      stroke: paint(i, mass),
      width: 2 * radius * grown,
      title: () => `${label}: ${figure(mass)}`,
    }));
  const ink = (_: number, mass: number): string => (mass > 0 ? "currentColor" : "#9aa4b5");
  // Labels on a few of very many small sites would only hide the rest.
  const labelled = sites.filter((own, k) => k === 0 || own.length <= 2 * MOST_LABELS).flat();
  const others = located.filter((own) => own !== hubs).map(({ axis }) => shortened(axes[axis].name));
  const key = `◉ ${shortened(axes[hubs.axis].name)} • ${others.join(", ")}${sites.flat().some(({ mass }) => mass === 0) ? " (grey: unused)" : ""}`;
  const frame = { viewBox: `0 0 ${width} ${height + FOOT}`, role: "img", "aria-label": "The plan on its coordinates" };
  return element("svg", frame, [
    ...drawStrokes(lines, "shipment"),
    ...drawStrokes(dots(sites.slice(1).flat(), 1, ink), "site"),
    ...drawStrokes(dots(sites[0], 1, ink), "site"),
    ...drawStrokes(
      dots(sites[0], 0.65, (i, mass) => (mass > 0 ? colours[i] : "#ffffff")),
      "site",
    ),
    ...drawLabels(labelled, width),
    element("text", { class: "axis", x: 0, y: height + FOOT - 8 }, [key]),
    ...drawScale(scale, hubs.isOnGlobe ? " km" : "", width, height + FOOT - 8),
  ]);
}
