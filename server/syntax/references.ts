import { groupBy } from "../platform/group-by.ts";
import type { Capture, Captures, NodeSpan } from "./captures.ts";
import type { ExpectedTypes } from "./expected-types.ts";
import { type ExpressionReader, LITERAL, UNKNOWN } from "./expressions.ts";
import type { Expression, LocalFact, ReferenceFact, Span } from "./facts.ts";
import type { Language } from "./language.ts";
import { countUpTo } from "./offsets.ts";
import type { Source } from "./source.ts";

type ReferenceKind = ReferenceFact["kind"];

const KIND_BY_ROLE: Record<string, ReferenceKind> = {
  call: "call",
  new: "new",
  use: "type",
  function: "function",
  write: "write",
  label: "label",
  case: "case",
  injected: "injected",
  read: "read",
};

/** A word that is no part of a number, or a string that the grammar did not report, as in the body of a macro. */
const TOKEN = /(?<!\w)[\p{L}_$][\p{L}\p{N}\p{M}_$]*|"(?:[^"\\\n]|\\.){0,500}"/gu;
const ASSIGNMENT = /[ \t]*(?:(?:[-+*/%&|^]|<<|>>>?|\*\*|\/\/|\?\?|&&|\|\||&\^)?=(?![=>~])|\+\+|--)/y;
/** The rest of `a.x, a.y = 1, 2`. */
const LATER_TARGETS = /(?:, [\w.[\]*]{1,80}){1,8} =(?![=>])/y;
const LINE_OF_TARGETS = /(?<=(?:^|\n)[ \t]*(?:[\w.[\]*]{1,80}, ){0,8}[\w.]{0,200})/y;
/** What may follow a name, but hardly a keyword. */
const AFTER_NAME = /[,;)\].]| ?[=+|?}/%]| [<>*&!-]+ /y;
const CONCATENATION = /\s*\+/y;
/** These are followed by such signs, and are never names. */
const RESERVED = new Set(
  `true false null nil None True False undefined nullptr this self Self super break continue return default else pass _
  void int char long short float double bool boolean unsigned const`.split(/\s+/),
);
/** A name after one of these is being declared, in a form that no pattern knows. */
const DECLARES = new Set("fn def func fun function let var val goto".split(" "));

const LITERAL_TYPES: [RegExp, string][] = [
  [/^[@$]*"/, "string"],
  [/^'/, "char"],
  [/^-?(?:\d[\d_]*|0x[\da-fA-F_]+)$/, "int"],
  [/^-?\d[\d_]*[lL]$/, "long"],
  [/^-?(?:\d+\.\d+[dD]?|\d+[dD])$/, "double"],
  [/^-?[\d.]+[fF]$/, "float"],
  [/^(?:true|false)$/, "bool"],
];

export interface ParsedText {
  captures: Captures;
  /** With its secrets masked. */
  text: string;
  /** What the grammar was given. */
  prepared: string;
  keywords: ReadonlySet<string>;
}

/** What other readers have made of a file's words. */
interface KnownWords {
  /** The starts of names that are being defined, and so refer to nothing. */
  defined: ReadonlySet<number>;
  /** The same for locals. A pattern may still find a reference there: a parameter may be all type. */
  bound: ReadonlySet<number>;
  /** Imports, namespaces and the names of definitions, which may be several words. */
  spans: Span[];
  /** What the file defines or imports at its top level. Some keywords may be names too. */
  names: ReadonlySet<string | null>;
  locals: LocalFact[];
}

/**
 * Accounts for every word of the code: as a definition, a keyword, a local, a reference, or else as unread.
 * Patterns find calls and types. The rest is read from the text, which is several times as fast and alike in all languages.
 */
export class ReferenceReader {
  private readonly references: ReferenceFact[] = [];
  private readonly unread: Span[] = [];
  private readonly objectStarts: Set<number>;
  private readonly hasPrefixIncrements: boolean;
  private readonly isLocal: (name: string, at: number) => boolean;

  constructor(
    private readonly language: Language,
    private readonly source: Source,
    private readonly captures: Captures,
    private readonly expressions: ExpressionReader,
    private readonly expected: ExpectedTypes,
    private readonly known: KnownWords,
  ) {
    this.objectStarts = new Set(captures.all("object").map(({ start }) => start));
    this.hasPrefixIncrements = /(?:\+\+|--)[\p{L}_$]/u.test(source.text);
    this.isLocal = localTest(known.locals);
  }

  read({ prepared, keywords }: ParsedText): { references: ReferenceFact[]; unread: Span[] } {
    const { source, known } = this;
    const captured = this.captures
      .distinct(...Object.keys(KIND_BY_ROLE))
      .filter(({ start }) => !known.defined.has(start));
    // A definition may be written as a symbol: `attr_reader :total`.
    const opaque = this.captures
      .all("opaque")
      .filter(({ start }) => !known.defined.has(start) && !known.defined.has(start + 1));
    const taken = new Uint8Array(source.text.length);
    for (const { start, end } of [...opaque, ...known.spans]) taken.fill(1, start, end);
    for (const capture of captured) {
      if (capture.role !== "read" || !taken[capture.start]) this.addCaptured(capture);
      taken.fill(1, capture.start, capture.end);
    }
    if (this.objectStarts.size > 0) this.addMethodKeys();

    let previous = "";
    let isUnreadRun = false;
    source.forEachCodeSpan((from, to) => {
      const code = source.text.slice(from, to);
      // In an interpolation, `$total` is `total`.
      TOKEN.lastIndex = from > 0 && code[0] === "$" ? 1 : 0;
      for (let found = TOKEN.exec(code); found; found = TOKEN.exec(code)) {
        const [word] = found;
        const start = from + found.index;
        const end = start + word.length;
        const isKnown = taken[end - 1] || known.bound.has(start) || known.defined.has(start);
        const isDeclared = !isKnown && DECLARES.has(previous) && source.text.endsWith(`${previous} `, start);
        previous = word;
        const isUnread =
          !isKnown && (word[0] === '"' || prepared[start] === " " || (isDeclared && !keywords.has(word)));
        const run = isUnreadRun ? this.unread.at(-1) : undefined;
        if (isUnread && run && run.end >= from) run.end = end;
        else if (isUnread) this.unread.push({ start, end });
        else if (!isKnown) this.addWord(word, start, keywords.has(word) && !known.names.has(word));
        isUnreadRun = isUnread;
      }
    });
    return { references: this.references, unread: [...this.unread, ...opaque] };
  }

  /** A method of a literal fills a member of the type that is expected of that. */
  private addMethodKeys(): void {
    for (const { role, start, parts } of this.captures.distinct("definition")) {
      const list = role === "definition.method" ? this.expected.listAround(start) : -1;
      if (!parts.name || !this.objectStarts.has(list) || this.expressions.objectStarts.has(list)) continue;
      this.add(this.source.slice(parts.name), "key", this.expected.at(list), parts.name.start);
    }
  }

  private addCaptured(capture: Capture): void {
    const { source, expressions } = this;
    const { parts, fixed, start, end, role } = capture;
    const name = fixed?.name ?? source.slice(capture);
    const written = parts.receiver ? expressions.read(parts.receiver) : undefined;
    const receiver =
      fixed?.receiver ?? written ?? (role === "call" || role === "new" ? null : expressions.receiverOf(start));
    if (role !== "read") {
      this.add(
        name,
        KIND_BY_ROLE[role] ?? "call",
        receiver,
        start,
        parts.arguments ? this.argumentsIn(parts.arguments) : null,
      );
    } else if (receiver !== null || !(this.known.bound.has(start) || this.isLocal(name, start))) {
      this.add(name, this.accessAt(start, end), receiver, start);
    }
  }

  private addWord(word: string, start: number, isKeyword: boolean): void {
    const end = start + word.length;
    if (this.addKey(word, start, end)) return;
    const receiver = this.expressions.receiverOf(start);
    if (receiver === null) {
      if (RESERVED.has(word) || (isKeyword && !this.isAt(AFTER_NAME, end)) || this.isLocal(word, start)) return;
    }
    this.add(word, this.accessAt(start, end), receiver, start);
  }

  /** The keys of literals and the labels of arguments. True if the word is no more than that. */
  private addKey(word: string, start: number, end: number): boolean {
    const { source, expected } = this;
    const { text } = source;
    const { keySign, labelSign } = this.language;
    const after = text[end] === " " ? source.skipBlank(end) : end;
    const sign = text.charAt(after);
    const isAlone = sign === "," || sign === "}" || sign === "\n" || sign === "\r";
    if (!isAlone && ((sign !== keySign && sign !== labelSign) || /[:=>]/.test(text.charAt(after + 1)))) return false;
    const list = expected.listAround(text[start - 1] === "." ? start - 1 : start);
    if (isAlone) {
      const isShorthand =
        this.objectStarts.has(list) && keySign === ":" && /[,}]/.test(text.charAt(source.skipBlank(end)));
      if (isShorthand && !this.expressions.objectStarts.has(list)) this.add(word, "key", expected.at(list), start);
      return false;
    }
    if (text[list] === "(" && sign === labelSign) {
      this.add(word, "label", this.expressions.readBack(list), start);
      return true;
    }
    if (text[list] !== "{" || sign !== keySign) return false;
    const type = expected.at(list);
    // Otherwise the braces may be a block's.
    const isKey = type !== UNKNOWN || this.objectStarts.has(list) || text[start - 1] === ".";
    if (isKey) this.add(word, "key", type, start);
    return isKey;
  }

  private accessAt(start: number, end: number): ReferenceKind {
    const { text } = this.source;
    if (text[end] === "(") return "call";
    const isAssigned =
      this.isAt(ASSIGNMENT, end) || (this.isAt(LATER_TARGETS, end) && this.isAt(LINE_OF_TARGETS, start));
    if (isAssigned) return "write";
    const head = !this.hasPrefixIncrements || /[.(-]/.test(text.charAt(end)) ? -1 : this.expressions.startOf(end);
    if (head > 1 && (text.endsWith("++", head) || text.endsWith("--", head))) return "write";
    return this.language.rules.implicitCalls && /[a-z_]/.test(text.charAt(start)) ? "call" : "read";
  }

  private add(
    name: string,
    kind: ReferenceKind,
    receiver: Expression | null,
    at: number,
    given: Expression[] | null = null,
  ): void {
    this.references.push({ name, kind, receiver, arguments: given, at, line: this.source.lineAt(at) });
  }

  private argumentsIn(list: NodeSpan): Expression[] {
    return list.node.namedChildren.flatMap((child) => {
      if (!child || child.isExtra) return [];
      const span = { start: child.startIndex, end: child.endIndex };
      const expression = this.expressions.read(span);
      // Whatever is added to a string gives one.
      if (
        expression === UNKNOWN &&
        this.source.text[span.start] === '"' &&
        this.isAt(CONCATENATION, this.source.groupEnd(span.start))
      )
        return ["{string}"];
      if (expression !== LITERAL && expression !== "true" && expression !== "false") return [expression];
      const type = LITERAL_TYPES.find(([pattern]) => pattern.test(this.source.slice(span)))?.[1];
      return [type ? `{${type}}` : UNKNOWN];
    });
  }

  private isAt(pattern: RegExp, offset: number): boolean {
    pattern.lastIndex = offset;
    return pattern.test(this.source.text);
  }
}

/** Tells whether a local of that name is in scope. */
function localTest(locals: LocalFact[]): (name: string, at: number) => boolean {
  const byName = groupBy(locals, ({ name }) => name);
  // For each local, the furthest that its scope or an earlier namesake's reaches.
  const reaches = new Map<LocalFact, number>();
  for (const namesakes of byName.values()) {
    let reach = 0;
    for (const local of namesakes) {
      reach = Math.max(reach, local.scope.end);
      reaches.set(local, reach);
    }
  }
  return (name, at) => {
    const namesakes = byName.get(name);
    const latest = namesakes?.[countUpTo(namesakes, at, (local) => local.at) - 1];
    return latest !== undefined && at < (reaches.get(latest) ?? 0);
  };
}
