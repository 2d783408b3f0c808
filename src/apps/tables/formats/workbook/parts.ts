import type { Decode } from "saxen";
import { UsageError } from "../../errors.js";
import { openArchive } from "../archive.js";
import { type InputFile, MEGABYTE, wideEncoding } from "../bytes.js";

const MOST_UNPACKED_BYTES = 100 * MEGABYTE;

export type Attribute = (name: string) => string | undefined;

/** Follows an XML part. Names come without their prefixes, and `text` is all that an element holds after its last child. */
export interface Visitor {
  open?(name: string, attribute: Attribute): void;
  close?(name: string, text: string): void;
}

/** The XML parts of a workbook's archive. */
export interface Parts {
  walk(path: string, visitor: Visitor): Promise<void>;
  /** What a part refers to, by id. The archive itself is "". */
  linksOf(path: string): Promise<Map<string, { type: string; path: string }>>;
  damaged(detail: string): UsageError;
}

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

export function isTrue(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

/** The parser cuts a character's code to sixteen bits, which would lose an emoji or a rare ideograph. */
function decoded(text: string, decode: Decode): string {
  if (!text.includes("&")) return text;
  return decode(
    text.replace(/&#(x[\da-f]{5,6}|\d{5,7});/gi, (entity, digits: string) => {
      const code = Number(`0${digits}`);
      return code > 0xffff && code <= 0x10ffff ? String.fromCodePoint(code) : entity;
    }),
  );
}

function attributeOf(read: () => Record<string, string>, decode: Decode): Attribute {
  let all: Record<string, string> | undefined;
  return (name) => {
    all ??= read();
    // The one attribute with a prefix that matters is a link's id.
    const key = name === "id" ? Object.keys(all).find((own) => localName(own) === name) : name;
    return key !== undefined && Object.hasOwn(all, key) ? decoded(all[key], decode) : undefined;
  };
}

function resolve(folder: string, target: string): string {
  const steps: string[] = [];
  for (const step of (target.startsWith("/") ? target : folder + target).split("/")) {
    if (step === "..") steps.pop();
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return steps.join("/");
}

export async function openParts(file: InputFile): Promise<Parts> {
  const [archive, { Parser }] = await Promise.all([openArchive(file, MOST_UNPACKED_BYTES), import("saxen")]);
  const members = new Map(archive.members.map((member) => [member.toLowerCase().replaceAll("\\", "/"), member]));
  const damaged = (detail: string): UsageError =>
    new UsageError(`${file.name} is a damaged workbook (${detail}); save it again.`);

  const textOf = async (path: string): Promise<string> => {
    const member = members.get(path.toLowerCase());
    if (member === undefined) throw damaged(`${path} is missing`);
    const bytes = await archive.unpack(member);
    try {
      return new TextDecoder(wideEncoding({ name: path, bytes }) ?? "utf-8", { fatal: true }).decode(bytes);
    } catch {
      throw damaged(`${path} is not text`);
    }
  };
  const walk = async (path: string, visitor: Visitor): Promise<void> => {
    let text = "";
    const refuse = (): never => {
      throw damaged(`${path} is not well-formed`);
    };
    new Parser()
      .on("openTag", (name, attributes, decode) => {
        text = "";
        visitor.open?.(localName(name), attributeOf(attributes, decode));
      })
      .on("text", (piece, decode) => {
        text += decoded(piece, decode);
      })
      .on("cdata", (piece) => {
        text += piece;
      })
      .on("closeTag", (name) => {
        visitor.close?.(localName(name), text);
        text = "";
      })
      .on("error", refuse)
      .on("warn", refuse)
      .parse(await textOf(path));
  };
  return {
    walk,
    damaged,
    async linksOf(path) {
      const folder = path.slice(0, path.lastIndexOf("/") + 1);
      const listing = `${folder}_rels/${path.slice(folder.length)}.rels`;
      const links = new Map<string, { type: string; path: string }>();
      if (!members.has(listing.toLowerCase())) return links;
      await walk(listing, {
        open(name, attribute) {
          const [id = "", type = "", target = ""] = ["Id", "Type", "Target"].map(attribute);
          if (name === "Relationship")
            links.set(id, { type: type.slice(type.lastIndexOf("/") + 1), path: resolve(folder, target) });
        },
      });
      return links;
    },
  };
}

/** Gathers a string from its runs, without the phonetic ones. */
export class RichText {
  private text = "";
  private isPhonetic = false;

  open(name: string): void {
    if (name === "rPh") this.isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === "rPh") this.isPhonetic = false;
    else if (name === "t" && !this.isPhonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return unescaped(text);
  }
}

/** A workbook writes a character that XML cannot hold as _xHHHH_. */
export function unescaped(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
