import type { CodeFacts, ParameterFact, SymbolFact } from "../../syntax/facts.ts";
import { includedFiles } from "../included-files.ts";
import type { ScannedLanguage } from "../language.ts";
import { ScannedFacts } from "../scanned-facts.ts";

/** Django's templates and Jinja's, which differ little in where their names stand. */
export const jinja: ScannedLanguage = {
  id: "jinja",
  scan: (text) => new JinjaReader(text).read(),
  conventions: { isOffered: () => false },
  rules: {
    family: "python",
    visibility: "file",
    isDynamic: true,
    borrowsFunctions: true,
    modules: { files: includedFiles },
  },
};

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const TAG = new RegExp(
  [
    String.raw`\{#(?:(?!\{#)[\s\S])*?#\}`,
    String.raw`\{%[-+]?\s*(?<skipped>raw|verbatim|comment)\b[\s\S]*?(?:\{%[-+]?\s*end\k<skipped>\b|$)`,
    String.raw`\{\{(?<value>(?:(?!\{\{)[\s\S])*?)\}\}`,
    String.raw`\{%[-+]?\s*(?<tag>${NAME})\b(?:(?<rest>(?:(?!\{%)[\s\S])*?)%\})?`,
  ].join("|"),
  "dgu",
);
const TOKEN = new RegExp(
  String.raw`"(?:[^"\\]|\\[\s\S])*"?|'(?:[^'\\]|\\[\s\S])*'?|\d[\w.]*|\||(?=\.?[\p{L}_])(?<root>${NAME})?(?<path>(?:\.[\p{L}\p{N}_]+)*)`,
  "gu",
);
const MEMBER = /^\D/;
const OPERATORS = new Set("and or not in is if else".split(" "));
const OWN_TAGS = new Set(
  `autoescape block blocktrans blocktranslate break cache call continue csrf_token cycle debug do elif else empty extends
  filter firstof for if ifchanged include language localize localtime lorem now plural pluralize querystring regroup
  resetcycle set spaceless static templatetag timezone trans translate url widthratio with`.split(/\s+/),
);
const MACRO = new RegExp(String.raw`^\s*(${NAME})\s*\(([\s\S]*)\)`, "u");
const IMPORT = /^\s*(["'])(?<module>[^"']+)\1\s+(?:as\s+(?<alias>\w+)|import\s(?<names>[\s\S]*))/;

class JinjaReader {
  private readonly found: ScannedFacts;
  /** The macros that have not ended, by their positions among the symbols. */
  private readonly open: number[] = [];
  private readonly importedNames = new Set<string | null>();

  constructor(private readonly text: string) {
    this.found = new ScannedFacts(text);
  }

  read(): CodeFacts {
    const { found, open } = this;
    for (const match of this.text.matchAll(TAG)) {
      const { value, tag, rest } = match.indices?.groups ?? {};
      const name = match.groups?.tag ?? "";
      if (value) this.readNames(...value, false);
      if (tag && !rest) found.fail(match.index);
      if (!tag || !rest) continue;
      if (name === "macro") this.openMacro(match.index, ...rest);
      else if (name === "endmacro") this.closeMacro(match.index + match[0].length);
      else if (name === "load") this.load(...rest);
      else if (name === "import" || name === "from") this.import(...rest);
      else if (!name.startsWith("end")) {
        if (!OWN_TAGS.has(name)) found.refer(name, "call", null, tag[0]);
        this.readNames(...rest, name === "filter");
      }
    }
    const unended = found.facts.symbols[open[0] ?? -1];
    if (unended) found.fail(unended.start);
    return found.whole();
  }

  /** A variable is given by the view, so only its members are references. */
  private readNames(start: number, end: number, startsWithFilter: boolean): void {
    const { found, text } = this;
    let previous = startsWithFilter ? "|" : "";
    for (const { 0: token, index, groups } of text.slice(start, end).matchAll(TOKEN)) {
      const { root = "", path } = groups ?? {};
      const at = start + index;
      const isCalled = previous === "|" || previous === "is" || text[at + token.length] === "(";
      if (path) {
        const holder = this.importedNames.has(root) ? root : found.variable(root);
        found.members(holder, path, at + root.length, MEMBER);
      } else if (root && isCalled && !OPERATORS.has(root)) found.refer(root, "call", null, at);
      if (token !== "not") previous = token;
    }
  }

  private openMacro(tagStart: number, start: number, end: number): void {
    const { found, text, open } = this;
    const [header, name, list = ""] = MACRO.exec(text.slice(start, end)) ?? [];
    if (!header || !name) {
      found.fail(tagStart);
      return;
    }
    const nameAt = start + header.indexOf(name);
    const line = found.lineAt(tagStart);
    const macro: SymbolFact = {
      ...{ name, kind: "macro", signature: `macro ${header.trim().replace(/\s+/g, " ")}` },
      ...{ parent: null, enclosing: open.at(-1) ?? null, namespace: null, returnType: null, doc: null },
      ...{ parameters: parametersIn(list), isVariadic: true },
      ...{ start: tagStart, leadStart: tagStart, end: text.length },
      ...{ startLine: line, nameLine: found.lineAt(nameAt), endLine: found.lineAt(text.length - 1) },
    };
    open.push(found.facts.symbols.push(macro) - 1);
    found.accountFor({ start: nameAt, end: nameAt + name.length });
    this.readNames(nameAt + name.length, end, false);
  }

  private closeMacro(end: number): void {
    const macro = this.found.facts.symbols[this.open.pop() ?? -1];
    if (macro) Object.assign(macro, { end, endLine: this.found.lineAt(end - 1) });
  }

  /** `{% load a b %}`, or `{% load name from a %}`. */
  private load(start: number, end: number): void {
    const words: string[] = this.text.slice(start, end).match(/[\w.]+/g) ?? [];
    const isPartial = words.at(-2) === "from";
    for (const library of isPartial ? words.slice(-1) : words) {
      const module = `templatetags/${library.replaceAll(".", "/")}.py`;
      if (isPartial) for (const name of words.slice(0, -2)) this.addImport(module, name, name, start);
      else this.addImport(module, "*", null, start);
    }
  }

  private import(start: number, end: number): void {
    const { module, alias, names = "" } = IMPORT.exec(this.text.slice(start, end))?.groups ?? {};
    if (!module) return;
    if (alias) this.addImport(module, null, alias, start);
    for (const entry of names.split(",")) {
      const [name, word, other] = entry.match(/[\p{L}\p{N}_]+/gu) ?? [];
      if (name) this.addImport(module, name, (word === "as" && other) || name, start);
    }
  }

  private addImport(module: string, name: string | null, alias: string | null, at: number): void {
    this.found.facts.imports.push({ module, name, alias, reexport: false, line: this.found.lineAt(at) });
    if (name === null) this.importedNames.add(alias);
  }
}

function parametersIn(list: string): ParameterFact[] {
  const withoutValues = list.replace(/"[^"]*"|'[^']*'|\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}/g, "");
  return withoutValues.split(",").flatMap((written) => {
    const name = /[\p{L}\p{N}_]+/u.exec(written)?.[0];
    // What a call leaves out is undefined, and no error.
    return name ? { name, type: null, isOptional: true } : [];
  });
}
