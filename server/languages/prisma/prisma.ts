import type { PatternLanguage } from "../language.ts";

/** A field's name and type, and what follows them on its line. */
const FIELD = String.raw`^[ \t]*\w+[ \t]+(?<owner>\w+)\b.{0,400}?`;

export const prisma: PatternLanguage = {
  id: "prisma",
  rules: { family: "prisma", visibility: "global" },
  tokens: /(?<comment>\/\/.*|\/\*[\s\S]*?(?:\*\/|$))|(?<string>"(?:[^"\\\n]+|\\.)*"?)|(?<open>[{([])|(?<close>[})\]])/g,
  definitions: [
    {
      kind: "struct",
      header: /\b(?:model|view|type)[ \t]+(?<name>\w+)\s*\{/dg,
      endsAt: "}",
      members: [{ kind: "field", header: /(?<name>\w+)[ \t]+(?<type>\w+(?:\[\]|\?)?)/dy, endsAt: "\n", isMinor: true }],
    },
    {
      kind: "enum",
      header: /\benum[ \t]+(?<name>\w+)\s*\{/dg,
      endsAt: "}",
      members: [{ kind: "constant", header: /(?<name>\w+)/dy, endsAt: "\n", isMinor: true }],
    },
  ],
  references: [
    { kind: "type", pattern: /^[ \t]*\w+[ \t]+(?<name>\w+)\b(?![ \t]*\{)/dgm },
    { kind: "read", pattern: new RegExp(String.raw`${FIELD}\breferences: *\[(?<name>[\w, ]*)\]`, "dgm") },
    { kind: "read", pattern: new RegExp(String.raw`${FIELD}@default\((?!true|false)(?<name>\w+)\)`, "dgm") },
    { pattern: /\((?<name>(?:sort|length|ops):[^()]*)\)/dg },
    { kind: "read", pattern: /(?:\bfields:|@@\w+\()\s*\[(?<name>[^[\]]*)\]/dg, memberOf: "enclosing" },
  ],
};
