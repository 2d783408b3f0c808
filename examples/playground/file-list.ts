import { button, byId, html, onFiles, type Picked } from "./dom.js";

interface Held {
  name: string;
  /** As last read. */
  bytes?: Uint8Array;
  /** After a reload there is only the copy. */
  read?: Picked["read"];
}

/** Names and contents, as text that a tab can keep. */
export type StoredFiles = [name: string, base64?: string][];

/** A tab keeps about five million characters. */
const MOST_STORED_BYTES = 3e6;

/** A browser lets a page read some files only as they were when they were chosen. */
export class ChangedFile extends Error {}

/** The files that are solved. They add up, and one of the same name takes the earlier one's place. */
export class FileList {
  private held: Held[];
  private readonly onChange: (gone: string[]) => void;

  constructor(stored: StoredFiles, onChange: (gone: string[]) => void) {
    this.held = stored.map(([name, base64]) => ({
      name,
      bytes: base64 === undefined ? undefined : Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)),
    }));
    this.onChange = onChange;
    onFiles(byId<HTMLInputElement>("table-files"), (picked) => {
      for (const file of picked) {
        const at = this.held.findIndex(({ name }) => name === file.name);
        this.held[at < 0 ? this.held.length : at] = { ...file };
      }
      this.show();
      onChange([]);
    });
    byId("clear-files").addEventListener("click", () => this.remove(this.held));
    this.show();
  }

  get isEmpty(): boolean {
    return this.held.length === 0;
  }

  /** Reads every file from the disk again. */
  contents(): Promise<{ name: string; bytes: Uint8Array }[]> {
    return Promise.all(
      this.held.map(async (file) => {
        const { name, read } = file;
        try {
          if (read) file.bytes = new Uint8Array(await (await read()).arrayBuffer());
        } catch {
          file.bytes = undefined;
          throw new ChangedFile(
            `${name} has changed or moved since it was chosen. Choose it again, and it takes the old one's place.`,
          );
        }
        if (!file.bytes)
          throw new ChangedFile(`${name} could not be kept when the page was reloaded. Choose it again.`);
        return { name, bytes: file.bytes };
      }),
    );
  }

  stored(): StoredFiles {
    const fits = this.held.reduce((sum, { bytes }) => sum + (bytes?.length ?? 0), 0) <= MOST_STORED_BYTES;
    const textOf = (bytes: Uint8Array): string => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    return this.held.map(({ name, bytes }) => (bytes && fits ? [name, textOf(bytes)] : [name]));
  }

  private remove(files: Held[]): void {
    this.held = this.held.filter((file) => !files.includes(file));
    this.show();
    this.onChange(files.map(({ name }) => name));
  }

  private show(): void {
    const items = this.held.map((file) => {
      const remove = button("Remove", () => this.remove([file]), { "aria-label": `Remove ${file.name}` });
      const remark = file.read ? "" : html("span", { class: "quiet" }, " (a copy from before the reload)");
      return html("li", { class: "named" }, html("span", {}, file.name, remark), remove);
    });
    byId("file-list").replaceChildren(...items);
    [byId("files").hidden, byId("pasting").hidden] = [this.isEmpty, !this.isEmpty];
  }
}
