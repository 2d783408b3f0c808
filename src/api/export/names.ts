// Labels as names that every reader takes. Only ASCII letters, digits and _ come from a label, so none can touch the syntax.

const MOST_LETTERS = 24;
/** The formats allow 255, and a constraint has a word in front. */
const LONGEST_NAME = 200;

function plain(label: unknown): string {
  const text = typeof label === "object" && label !== null ? JSON.stringify(label) : String(label);
  const words =
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z0-9]+/g) ?? [];
  return words.join("_").slice(0, MOST_LETTERS);
}

/** Those that would be empty or alike get their index after a point. */
export function distinct(names: string[]): string[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name.toLowerCase(), (counts.get(name.toLowerCase()) ?? 0) + 1);
  return names.map((name, k) => (name !== "" && counts.get(name.toLowerCase()) === 1 ? name : `${name}.${k}`));
}

/** Without a label for each, the indices stand for themselves. */
export function namesOf(labels: readonly unknown[] | undefined, length: number): string[] {
  return labels?.length === length ? distinct(labels.map(plain)) : Array.from({ length }, (_, k) => String(k));
}

/** `stem(a,b)`, or the stem with a number where that would be too long. */
export function indexed(stem: string, parts: string[], number: number): string {
  const name = parts.length > 0 ? `${stem}(${parts.join()})` : stem;
  return name.length <= LONGEST_NAME ? name : `${stem}#${number}`;
}
