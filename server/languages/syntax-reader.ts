import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Language as Grammar, type Node, Parser, Query } from "web-tree-sitter";
import { packageRoot } from "../platform/installation.ts";
import { Captures } from "../syntax/captures.ts";
import { extractFacts } from "../syntax/extract-facts.ts";
import { type CodeFacts, emptyFacts, type Span } from "../syntax/facts.ts";
import { keywordDefinitions } from "../syntax/keyword-definitions.ts";
import { patternFacts } from "../syntax/pattern-facts.ts";
import { UNPARSED_PATTERN } from "../syntax/recovery.ts";
import { secretsInCode } from "../syntax/secret-literals.ts";
import { maskSecrets, withMasks } from "../text/secrets.ts";
import { isKeywordLanguage } from "./detect.ts";
import type { Language } from "./language.ts";
import { languageById, patternLanguageById } from "./registry.ts";

/** Error recovery can take minutes on input that is far from the grammar. */
const DEFAULT_CPU_LIMIT_MS = 10_000;

/** Bounds the half-finished matches that a query keeps, which grow with the depth of nesting. */
const MATCH_LIMIT = 4096;

interface LoadedGrammar {
  parser: Parser;
  query: Query;
  keywords: ReadonlySet<string>;
}

export interface ReadSource {
  /** With its secrets masked. */
  text: string;
  /** Null for a language with nothing to extract. */
  facts: CodeFacts | null;
}

/** Parses source files. A grammar can crash or exhaust its process, so this belongs in a child process. */
export class SyntaxReader {
  private readonly grammars = new Map<string, Promise<LoadedGrammar>>();

  constructor(private readonly cpuLimitMs = DEFAULT_CPU_LIMIT_MS) {}

  /**
   * Parses the text as it is written, masks its secrets, and only then takes the facts, so that none holds one.
   * A file that takes too long counts as unparsed from its first line.
   */
  async read(languageId: string, text: string, path: string, namespace?: string): Promise<ReadSource> {
    const language = languageById(languageId);
    if (!language || "scan" in language) {
      const masked = maskSecrets(text, path);
      if (language) return { text: masked, facts: language.scan(masked) };
      const patterns = patternLanguageById(languageId);
      if (patterns) return { text: masked, facts: patternFacts(patterns, masked) };
      return { text: masked, facts: isKeywordLanguage(languageId) ? keywordDefinitions(masked) : null };
    }
    const { parser, query, keywords } = await this.load(language);
    const progressCallback = cpuAlarm(this.cpuLimitMs);
    const code = language.codeIn?.(text) ?? text;
    // A grammar takes a NUL for the end of the file.
    const prepared = withoutDataRows(language.prepare?.(code) ?? code).replaceAll("\0", " ");
    const tree = parser.parse(prepared, null, { progressCallback });
    if (!tree) {
      // A cancelled parser would resume this file on its next call.
      parser.reset();
      const facts = { ...emptyFacts(), unreadRanges: [0, text.length], firstErrorLine: 1 };
      return { text: maskSecrets(text, path), facts };
    }
    try {
      const matches = query.matches(tree.rootNode, { matchLimit: MATCH_LIMIT, progressCallback });
      const { adjust } = language;
      const captures = new Captures(matches, adjust && ((capture) => adjust(capture, code)));
      const secrets = secretsInCode(language, { captures, text, prepared }, path);
      const masked = withMasks(text, secrets);
      // What is blank in the code is markup, and stays blank.
      const inCode = secrets.filter(({ start, end }) => /\S/.test(code.slice(start, end)));
      const parsed = {
        root: tree.rootNode,
        captures,
        text: code === text ? masked : withMasks(code, inCode),
        prepared,
        keywords,
      };
      const facts = {
        ...extractFacts(language, parsed, path, markupOf(masked, parsed.text)),
        firstErrorLine: firstErrorLine(tree.rootNode, text),
      };
      language.addImplied?.(facts, masked, path, namespace);
      return { text: masked, facts };
    } finally {
      tree.delete();
    }
  }

  private load(language: Language): Promise<LoadedGrammar> {
    // A template shares its host language's.
    const key = [language.grammar, ...language.queries].join();
    const loading = this.grammars.get(key) ?? loadGrammar(language);
    this.grammars.set(key, loading);
    return loading;
  }
}

/** In bytes. On Node 24, optimising a large grammar can take gigabytes, which kills the process. */
const LARGEST_OPTIMISED_GRAMMAR = 500_000;
// V8's flags, which apply to whatever is compiled from then on.
const OPTIMISING = "--no-wasm-lazy-compilation --wasm-dynamic-tiering --wasm-tier-up";
const NOT_OPTIMISING = "--wasm-lazy-compilation --no-wasm-dynamic-tiering --no-wasm-tier-up";

/** The WebAssembly runtime is one for the process, and grammars must be linked into it one at a time. */
let runtime: Promise<unknown> | undefined;

function loadGrammar(language: Language): Promise<LoadedGrammar> {
  const loading = (runtime ?? Parser.init()).then(async () => {
    const code = readFileSync(createRequire(import.meta.url).resolve(language.grammar));
    setFlagsFromString(code.length <= LARGEST_OPTIMISED_GRAMMAR ? OPTIMISING : NOT_OPTIMISING);
    const grammar = await Grammar.load(code);
    return {
      parser: new Parser().setLanguage(grammar),
      query: new Query(grammar, queryOf(language)),
      keywords: new Set(grammar.types.filter((_, id) => !grammar.nodeTypeIsNamed(id))),
    };
  });
  runtime = loading.catch(() => undefined);
  return loading;
}

function queryOf({ queries }: Language): string {
  const texts = queries.map((path) => readFileSync(join(packageRoot(), "server", "languages", path), "utf8"));
  return [...texts, UNPARSED_PATTERN].join("\n");
}

/** Returns true once the time is spent. It counts CPU time, so that a busy machine gives the same results. */
function cpuAlarm(limitMs: number): () => boolean {
  // Asking for the CPU time is a system call, and the clock is not. So counting starts once a file has proved slow.
  const slowFrom = performance.now() + limitMs / 100;
  let begun: NodeJS.CpuUsage | undefined;
  let calls = 0;
  return () => {
    if (++calls % 16 !== 0 || performance.now() < slowFrom) return false;
    begun ??= process.cpuUsage();
    return performance.now() > slowFrom + limitMs && process.cpuUsage(begun).user / 1000 > limitMs;
  };
}

/** The runs of words that a text has and its code has not. */
function markupOf(text: string, code: string): Span[] {
  const runs: Span[] = [];
  let run: Span | undefined;
  for (const { 0: word, index } of code === text ? [] : text.matchAll(/[\p{L}\p{N}\p{M}_]+/gu)) {
    if (code.startsWith(word, index)) run = undefined;
    else if (run) run.end = index + word.length;
    else {
      run = { start: index, end: index + word.length };
      runs.push(run);
    }
  }
  return runs;
}

function firstErrorLine(root: Node, text: string): number | null {
  if (!root.hasError) return null;
  let node = root;
  for (;;) {
    const faulty = node.children.find((child) => child?.hasError);
    if (!faulty) return text.slice(0, node.startIndex).split("\n").length;
    node = faulty;
  }
}

const ROW = String.raw`[ \t]*(?:-?\d[\w.]*(?:: *-?\d[\w.]*)?, *)+(?:\/\/.*)?\r?\n`;
/** The first row stays, so that the list around it reads as before. */
const LATER_ROWS = new RegExp(`(?<=\\n)(${ROW})((?:${ROW}){8,1000})`, "g");

/** Tables of numbers say nothing about a program, and are the slowest text to parse. Their comments stay. */
function withoutDataRows(text: string): string {
  return text.replace(LATER_ROWS, (_rows, first: string, later: string) => {
    return first + later.replace(/^[^/\r\n]+/gm, (numbers) => " ".repeat(numbers.length));
  });
}
