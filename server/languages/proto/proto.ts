import type { DefinitionPattern } from "../../syntax/pattern-syntax.ts";
import type { PatternLanguage } from "../language.ts";

const SCALAR = String.raw`(?:double|float|bool|string|bytes|[su]?int(?:32|64)|s?fixed(?:32|64))\b`;
const TYPE = String.raw`(?<![\w.])(?!${SCALAR}|option\s)(?:\.?(?<owner>\w[\w.]{0,200})\.|\.)?(?<name>\w+)`;

const FIELD: DefinitionPattern = {
  kind: "field",
  header: /(?!option\s)(?:(?:optional|required|repeated)\s+)?(?<type>map\s*<[^<>]*>|[\w.]+\b)\s*(?<name>\b\w+)\s*=/dy,
  endsAt: ";}",
  isMinor: true,
};

export const proto: PatternLanguage = {
  id: "proto",
  // A message sees the types that are nested in it.
  rules: { family: "proto", visibility: "namespace", implicitSelf: true },
  tokens:
    /(?<comment>\/\/.*|\/\*[\s\S]*?(?:\*\/|$))|(?<string>"(?:[^"\\\n]+|\\.)*"?|'(?:[^'\\\n]+|\\.)*'?)|(?<open>[{([])|(?<close>[})\]])/g,
  namespace: /\bpackage\s+([\w.]+)\s*;/,
  definitions: [
    { kind: "struct", header: /\bmessage\s+(?<name>\w+)\s*\{/dg, endsAt: "}", members: [FIELD] },
    // Its fields are the message's.
    { header: /\boneof\s+\w+\s*\{/dg, endsAt: "}", members: [FIELD] },
    {
      kind: "enum",
      header: /\benum\s+(?<name>\w+)\s*\{/dg,
      endsAt: "}",
      members: [{ kind: "constant", header: /(?<name>\w+)\s*=/dy, endsAt: ";", isMinor: true }],
    },
    { kind: "interface", header: /\bservice\s+(?<name>\w+)\s*\{/dg, endsAt: "}" },
    {
      kind: "method",
      header: /\brpc\s+(?<name>\w+)\s*\((?<parameters>[^()]*)\)\s*returns\s*\((?<type>[^()]*)\)/dg,
      endsAt: ";}",
      isBodiless: true,
    },
  ],
  references: [
    { kind: "type", pattern: new RegExp(String.raw`${TYPE}(?:\s*>\s*|\s+)\w+\s*=\s*\d`, "dg") },
    { kind: "type", pattern: new RegExp(String.raw`\b(?:rpc\s+\w+|returns)\s*\(\s*(?:stream\s+)?${TYPE}`, "dg") },
    { kind: "type", pattern: new RegExp(String.raw`\bextend\s+${TYPE}`, "dg") },
    { kind: "type", pattern: /(?<![\w.])(?<name>[A-Z]\w*)\./dg },
  ],
};
