/** Numbers labels in order of appearance. They compare as the keys of a Map do, but dates by their time. */
export class Numbering<Label = unknown> {
  /** Each label as it was first given. */
  readonly labels: Label[] = [];
  private readonly ids = new Map<unknown, number>();
  private readonly idsOfTimes = new Map<number, number>();

  idOf(label: Label): number {
    const isDate = typeof label === "object" && Object.prototype.toString.call(label) === "[object Date]";
    const ids: Map<unknown, number> = isDate ? this.idsOfTimes : this.ids;
    const key = isDate ? (label as Date).getTime() : label;
    let id = ids.get(key);
    if (id === undefined) {
      id = this.labels.push(label) - 1;
      ids.set(key, id);
    }
    return id;
  }
}
