import type { SymbolKind } from "../../protocol/symbols.ts";
import type { DefinitionPattern } from "../../syntax/pattern-syntax.ts";
import type { PatternLanguage } from "../language.ts";

const NAME = String.raw`[A-Za-z_][\w-]*`;
const START = String.raw`(?<![\w.-])`;

/** Its owner is what an address has before its name, as `var` in `var.region`. */
function block(kind: SymbolKind, start: string, owner?: string): DefinitionPattern {
  const header = new RegExp(String.raw`^${start}[ \t]+"?(?<name>${NAME})"?[ \t]*\{`, "dgm");
  return { kind, header, endsAt: "}", ...(owner && { owner }) };
}

export const terraform: PatternLanguage = {
  id: "terraform",
  rules: { family: "terraform", visibility: "folder", findsByName: true },
  tokens: new RegExp(
    [
      // A block's labels are names, though they are quoted.
      String.raw`^\w+(?:[ \t]+"[\w-]+"){1,2}`,
      String.raw`(?<comment>(?:#|//).*|/\*[^]*?(?:\*/|(?![^])))`,
      String.raw`(?<string>"(?:[^"\\\n$]+|\\.|\$\{[^{}]*\}|\$)*"?|<<-?(?<tag>\w+)\r?\n[^]*?(?:^[ \t]*\k<tag>$|(?![^])))`,
      String.raw`(?<open>[{([])|(?<close>[})\]])`,
    ].join("|"),
    "gm",
  ),
  interpolation: /(?<![$%])[$%]\{[^{}]*\}/g,
  definitions: [
    block("resource", String.raw`(?:resource|ephemeral)[ \t]+"?(?<owner>${NAME})"?`),
    { ...block("resource", String.raw`data[ \t]+"?(?<owner>${NAME})"?`), owner: "data" },
    block("variable", "variable", "var"),
    block("property", "output", "output"),
    block("module", "module", "module"),
    {
      header: /^locals[ \t]*\{/dgm,
      owner: "local",
      endsAt: "}",
      members: [{ kind: "constant", header: new RegExp(String.raw`(?<name>${NAME})[ \t]*=`, "dy"), endsAt: "\n" }],
    },
  ],
  references: [
    {
      kind: "read",
      pattern: new RegExp(
        String.raw`${START}(?<owner>var|local|module|data\.${NAME}|[a-z\d]+_[\w-]*)\.(?<name>${NAME})`,
        "dg",
      ),
    },
    // An output, of whichever folder the module's source is.
    {
      kind: "read",
      pattern: new RegExp(String.raw`${START}module\.${NAME}(?:\[[^[\]]*\])?\.(?<name>${NAME})`, "dg"),
      memberOf: "unknown",
    },
  ],
};
