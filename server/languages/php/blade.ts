import type { CodeFacts } from "../../syntax/facts.ts";
import { namedType, type Type } from "../../syntax/trees.ts";
import { blank } from "../c/conditionals.ts";
import type { Language } from "../language.ts";
import { Pieces } from "../pieces.ts";
import { givenVariable, lineFinder } from "../scanned-facts.ts";
import { php } from "./php.ts";

export const blade: Language = {
  ...php,
  id: "blade",
  codeIn: bladeCode,
  // Every piece stands behind at least two signs, and the last may end the file.
  prepare: (code) => `${code.replace(/[ ;]{2}/, "<?")}\n;`,
  addImplied,
};

const MARKUP = new RegExp(
  [
    String.raw`\{\{--[\s\S]*?(?:--\}\}|$)|@verbatim\b[\s\S]*?(?:@endverbatim|$)|@@|@\{[{!]`,
    String.raw`\{\{\{?(?<value>(?:(?!\{\{)[\s\S])*?)\}\}|\{!!(?<raw>(?:(?!\{!!)[\s\S])*?)!!\}`,
    String.raw`<\?(?:php\b|=)(?<tag>[\s\S]*?)(?:\?>|$)|\B@php\b(?![ \t]*\()(?<block>[\s\S]*?)(?:@endphp|$)`,
    String.raw`\B@(?<directive>\w+)[ \t]*\(`,
    String.raw`<(?<element>[A-Za-z][\w:.-]*)|(?<=\s):[\w:.-]+="(?<bound>[^"]*)"`,
  ].join("|"),
  "dg",
);
const BRACKET = /[()]|"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'/g;
const CSS_RULE = /^(?:media|supports|container|scope|custom)$/;
/** On any other element, `:class="…"` is Alpine's or Vue's. */
const COMPONENT = /^(?:x[-:]|\w+:)/;
const CLASS_NAME = String.raw`(?<type>[A-Z\\][\w\\]*)`;
const DECLARATIONS = [
  new RegExp(String.raw`@inject\(\s*["'](?<name>\w+)["'],\s*["']?${CLASS_NAME}`, "g"),
  new RegExp(String.raw`@var\s+${CLASS_NAME}\s+\$(?<name>\w+)`, "g"),
];
const USE = new RegExp(String.raw`\B@use\(\s*["']?${CLASS_NAME}["']?(?:,\s*["'](?<alias>\w+))?`, "g");

function bladeCode(text: string): string {
  const pieces = new Pieces(text);
  let isInComponent = false;
  MARKUP.lastIndex = 0;
  for (let found = MARKUP.exec(text); found; found = MARKUP.exec(text)) {
    const { value, raw, tag, block, bound } = found.indices?.groups ?? {};
    const { directive, element } = found.groups ?? {};
    const code = value ?? raw ?? tag ?? block ?? (isInComponent ? bound : undefined);
    if (element) isInComponent = COMPONENT.test(element);
    // A comment ends with its tag, and not with its line.
    else if (code) pieces.put(code[0], text.slice(...code).replace(/(?:^|\s)\/\/[^\n"']{0,500}$/, blank));
    else if (directive && !CSS_RULE.test(directive)) {
      const start = MARKUP.lastIndex;
      const end = closingBracket(text, start);
      if (end === undefined) break;
      if (directive !== "use") pieces.put(start - 1, argumentsAsCode(directive, text.slice(start, end)));
      MARKUP.lastIndex = end + 1;
    }
  }
  return pieces.whole();
}

/** A statement as long as the arguments and their brackets. */
function argumentsAsCode(directive: string, written: string): string {
  if (directive === "for" || directive === "php") return ` ${written};`;
  return `[${/^fore/.test(directive) ? written.replace(/(?<=\s)as(?=\s)/i, ", ") : written}]`;
}

function closingBracket(text: string, from: number): number | undefined {
  let depth = 1;
  BRACKET.lastIndex = from;
  for (let found = BRACKET.exec(text); found; found = BRACKET.exec(text)) {
    if (found[0] === "(") depth++;
    else if (found[0] === ")" && --depth === 0) return found.index;
  }
  return undefined;
}

/** Any variable may be given by the controller. Its type is unknown, unless the template states it. */
function addImplied({ locals, imports }: CodeFacts, text: string): void {
  const types = new Map<string, Type>();
  for (const { groups } of DECLARATIONS.flatMap((pattern) => [...text.matchAll(pattern)]))
    types.set(`$${groups?.name}`, namedType(segmentsOf(groups?.type)));
  for (const name of new Set(text.match(/\$[\p{L}_][\p{L}\p{N}_]*/gu)))
    locals.push(givenVariable(name, text, types.get(name)));
  locals.sort((a, b) => a.at - b.at);

  const lineAt = lineFinder(text);
  for (const { groups, index } of text.matchAll(USE)) {
    const path = segmentsOf(groups?.type);
    const name = path.pop() ?? null;
    imports.push({ module: path.join("\\"), name, alias: groups?.alias ?? name, reexport: false, line: lineAt(index) });
  }
}

function segmentsOf(className = ""): string[] {
  return className.split("\\").filter(Boolean);
}
