import type { Note } from "./errors.js";
import type { Settings } from "./settings.js";

/** The user's settings, and how to speak to the user: in a terminal, or in a page. */
export interface TableContext extends Settings {
  note: Note;
  /** What the user knows a setting as: a flag, or the label of a control. */
  nameOf(setting: string): string;
  /** The plan is to be drawn. */
  wantsPlaces?: boolean;
  /** A column that is headed as fixed costs counts without being named. */
  opensByHeading?: boolean;
}
