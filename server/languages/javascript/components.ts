import { posix } from "node:path";
import type { CodeFacts } from "../../syntax/facts.ts";
import type { Language } from "../language.ts";
import { NAME, Pieces } from "../pieces.ts";
import { tsx, typescript } from "../typescript/typescript.ts";

// Files that are markup with code in it. Each is read as its code alone, with every piece left where it stands.

export const vue: Language = {
  ...typescript,
  id: "vue",
  codeIn: (text) => componentCode(text, VUE_MARKUP),
  addImplied,
};
export const svelte: Language = { ...typescript, id: "svelte", codeIn: svelteCode, addImplied };
export const astro: Language = { ...tsx, id: "astro", codeIn: (text) => componentCode(text, ASTRO_MARKUP), addImplied };

const ANY_MARKUP = [
  String.raw`<!--[\s\S]*?(?:-->|$)|<style\b[\s\S]*?(?:<\/style\s*>|$)`,
  String.raw`<script\b(?<attributes>(?:"[^"]*"|'[^']*'|[^"'<>])*)(?<!\/)>(?<script>[\s\S]*?)(?:<\/script\s*>|$)`,
  String.raw`<(?<name>[A-Z]\w*(?:\.\w+)*)(?=[\s/>])`,
];
const markup = (...own: string[]): RegExp => new RegExp([...ANY_MARKUP, ...own].join("|"), "dgu");
const VUE_MARKUP = markup(
  String.raw`\{\{(?<interpolation>(?:(?!\{\{)[\s\S])*?)\}\}`,
  String.raw`(?<=\s)(?<directive>(?:v-|[:@#])[\w.:[\]-]*)\s*=\s*(?<quote>["'])(?<value>[\s\S]*?)\k<quote>`,
);
const SVELTE_MARKUP = markup(
  String.raw`(?<brace>\{)`,
  String.raw`(?<=\s)(?:use|transition|in|out|animate):(?<action>${NAME})`,
);
const ASTRO_MARKUP = markup(String.raw`(?<brace>\{)`, String.raw`^\s*---(?<frontMatter>[\s\S]*?\n)[ \t]*---`);

const DATA_SCRIPT = /\btype\s*=\s*["']?(?!module|\w+\/(?:java|type)script|ts\b)\w/;
const BRACE_OR_STRING = /[{}]|(?<!\w)(["'])(?:(?!\1)[^\\\n]|\\.)*\1|\/\*[\s\S]*?\*\//g;
const VUE_LOOP = /^(?<bound>[\s\S]*?)\s(?:in|of)\s(?<expression>[\s\S]*)/d;
/** What stands between Svelte's braces, each with the names that it binds and the expression that it evaluates. */
const SVELTE_BLOCKS = [
  /^\s*(?:#each|#await)\s(?<expression>[\s\S]*?)(?:\s(?:as|then|catch)\b(?<bound>[\s\S]*))?$/d,
  /^\s*(?::then|:catch|#snippet)\b(?<bound>[\s\S]*)/d,
  /^\s*@const\s(?<bound>[^=]*)=(?<expression>[\s\S]*)/d,
  /^\s*(?::else\s+if|[#:@]\w+|\/\w+\s*$)?(?<expression>[\s\S]*)/d,
];

/** The file itself is its default export: `price-tag.vue` defines `PriceTag`, unless its script has another use for that name. */
function addImplied({ symbols, minorSymbols, imports, exports }: CodeFacts, text: string, path: string): void {
  const words = posix.parse(path).name.match(/[\p{L}\p{N}]+/gu) ?? [];
  const own = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  const isTaken = symbols.some(({ name }) => name === own) || imports.some(({ alias }) => alias === own);
  const name = isTaken || !/^\p{L}/u.test(own) ? `Component${own}` : own;
  const end = text.trimEnd().length;
  minorSymbols.unshift({
    ...{ name, kind: "constant", signature: `<${name}>` },
    ...{ parent: null, enclosing: null, namespace: null, parameters: null, returnType: null, doc: null },
    ...{ start: 0, end, leadStart: 0, startLine: 1, nameLine: 1, endLine: text.slice(0, end).split("\n").length },
  });
  exports.unshift({ name: "default", expression: name });
}

function componentCode(text: string, pattern: RegExp): string {
  const pieces = new Pieces(text);
  pattern.lastIndex = 0;
  for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
    const { script, frontMatter, name, action, interpolation, value, brace } = found.indices?.groups ?? {};
    const { attributes = "", directive = "" } = found.groups ?? {};
    const code = DATA_SCRIPT.test(attributes) ? undefined : (script ?? frontMatter ?? name ?? action);
    if (code) pieces.statements(...code);
    else if (interpolation) pieces.expression(...interpolation);
    else if (value) {
      if (directive === "v-for") pieces.clause([VUE_LOOP], ...value);
      else if (/^(?:#|v-slot)/.test(directive)) pieces.bind(text.slice(...value));
      else if (/^(?:@|v-on:)/.test(directive)) pieces.handler(...value);
      else pieces.expression(...value);
    } else if (brace) {
      const end = closingBrace(text, found.index);
      if (end === undefined) break;
      pieces.clause(SVELTE_BLOCKS, found.index + 1, end);
      pattern.lastIndex = end + 1;
    }
  }
  return pieces.whole();
}

function closingBrace(text: string, opening: number): number | undefined {
  let depth = 0;
  BRACE_OR_STRING.lastIndex = opening;
  for (let found = BRACE_OR_STRING.exec(text); found; found = BRACE_OR_STRING.exec(text)) {
    if (found[0] === "{") depth++;
    else if (found[0] === "}" && --depth === 0) return found.index;
  }
  return undefined;
}

/** `$cart` is the value of the store `cart`. */
function svelteCode(text: string): string {
  const store = /(?<![\w$.])\$(?!(?:state|derived|effect|props|bindable|inspect|host)\b)(?=\p{L})/gu;
  return componentCode(text, SVELTE_MARKUP).replace(store, " ");
}
