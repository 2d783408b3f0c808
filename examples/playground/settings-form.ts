import type { Settings } from "../../src/apps/tables/settings.js";
import { CONTROLS, nameOf } from "./controls.js";
import { byId, html } from "./dom.js";

/** What the controls hold, by their ids. */
export type Entered = Record<string, string | boolean>;

export function buildControls(): void {
  for (const [id, { label, group, options, read, example = "" }] of Object.entries(CONTROLS)) {
    const field = options
      ? html("select", { id }, ...Object.entries(options).map(([value, text]) => html("option", { value }, text)))
      : html("input", read ? { id, type: "text", placeholder: example } : { id, type: "checkbox" });
    const parts =
      options || read ? [html("label", { for: id }, label), field] : [html("label", { class: "choice" }, field, label)];
    byId(`${group}-controls`).append(...parts);
  }
}

export function entered(): Entered {
  const fields = Object.keys(CONTROLS).map((id) => byId<HTMLInputElement>(id));
  return Object.fromEntries(
    fields.map(({ id, type, checked, value }) => [id, type === "checkbox" ? checked : value.trim()]),
  );
}

/** Fills in the controls that `values` name, and shows those that are then set. */
export function enter(values: object): void {
  for (const [id, value] of Object.entries(values).filter(([name]) => Object.hasOwn(CONTROLS, name))) {
    const field = byId<HTMLInputElement>(id);
    Object.assign(field, field.type === "checkbox" ? { checked: value } : { value });
    if (value) field.closest("details")?.setAttribute("open", "");
  }
}

export function readSettings(): Settings {
  const given = Object.entries(entered()).filter(([, value]) => value);
  return Object.fromEntries(
    given.map(([id, value]) => {
      try {
        return [id, CONTROLS[id as keyof typeof CONTROLS].read?.(String(value)) ?? value];
      } catch (error) {
        throw new Error(`${nameOf(id)} takes ${(error as Error).message}.`);
      }
    }),
  );
}
