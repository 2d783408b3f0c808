import type { NamedProgramme } from "./programme.js";

/** Some readers cut longer lines. */
const LINE_LENGTH = 100;

function wrapped(words: string[]): string {
  const lines = [""];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length > LINE_LENGTH && lines[lines.length - 1] !== "") lines.push("");
    lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join("\n");
}

/** CPLEX's LP format. */
export function writeLp({ maximize, variables, constraints }: NamedProgramme): string {
  const term = (weight: number, variable: number): string =>
    `${weight < 0 ? "-" : "+"} ${Math.abs(weight)} ${variables[variable].name}`;
  const rows = constraints.map(({ name, sense, amount, variables: own, weights }) =>
    wrapped([
      `${name}:`,
      ...(own.length > 0 ? weights.map((weight, k) => term(weight, own[k])) : [term(0, 0)]),
      `${sense} ${amount}`,
    ]),
  );
  const bounds = variables.flatMap(({ name, min, max }) =>
    max < Infinity ? ` ${min} <= ${name} <= ${max}` : min > 0 ? ` ${name} >= ${min}` : [],
  );
  const whole = variables.flatMap(({ name, isWhole }) => (isWhole ? name : []));
  return [
    maximize ? "Maximize" : "Minimize",
    wrapped(["total:", ...variables.map(({ cost }, variable) => term(cost, variable))]),
    "Subject To",
    ...rows,
    ...(bounds.length > 0 ? ["Bounds", ...bounds] : []),
    ...(whole.length > 0 ? ["General", wrapped(whole)] : []),
    "End\n",
  ].join("\n");
}

const SENSES = { "=": "E", ">=": "G", "<=": "L" };

/** Free MPS, which lists the coefficients by variable. */
export function writeMps({ maximize, variables, constraints }: NamedProgramme): string {
  const columns = variables.map(({ name, cost }) => ` ${name} total ${cost}`);
  for (const { name, variables: own, weights } of constraints)
    for (const [k, variable] of own.entries())
      columns[variable] += `\n ${variables[variable].name} ${name} ${weights[k]}`;
  const marked = variables.map(({ isWhole }, k) => {
    const start = isWhole && !variables[k - 1]?.isWhole ? ` start${k} 'MARKER' 'INTORG'\n` : "";
    return start + columns[k] + (isWhole && !variables[k + 1]?.isWhole ? `\n end${k} 'MARKER' 'INTEND'` : "");
  });
  // A whole variable without a stated bound is binary to some readers.
  const bounds = variables.flatMap(({ name, min, max, isWhole }) => [
    ...(min > 0 ? [` LO bound ${name} ${min}`] : []),
    ...(max < Infinity ? [` UP bound ${name} ${max}`] : isWhole ? [` PL bound ${name}`] : []),
  ]);
  return [
    "NAME transport",
    ...(maximize ? ["OBJSENSE", " MAX"] : []),
    "ROWS",
    " N total",
    ...constraints.map(({ name, sense }) => ` ${SENSES[sense]} ${name}`),
    "COLUMNS",
    ...marked,
    "RHS",
    ...constraints.flatMap(({ name, amount }) => (amount === 0 ? [] : ` amount ${name} ${amount}`)),
    ...(bounds.length > 0 ? ["BOUNDS", ...bounds] : []),
    "ENDATA\n",
  ].join("\n");
}
