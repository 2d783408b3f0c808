// The part of this parser that we use. It ships no types.
declare module "saxen" {
  export type Decode = (text: string) => string;

  export class Parser {
    on(
      event: "openTag",
      handle: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): this;
    on(event: "closeTag" | "cdata", handle: (value: string) => void): this;
    on(event: "text", handle: (text: string, decode: Decode) => void): this;
    on(event: "error" | "warn", handle: (error: Error) => void): this;
    parse(xml: string): void;
  }
}
