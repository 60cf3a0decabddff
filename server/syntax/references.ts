import type { Node } from "web-tree-sitter";
import { groupBy } from "../platform/group-by.ts";
import { ArgumentReader } from "./arguments.ts";
import type { Capture, Captures } from "./captures.ts";
import type { ExpectedTypes } from "./expected-types.ts";
import type { Arguments, LocalFact, ReferenceFact, Span } from "./facts.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { countUpTo } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import { type Expression, memberOf, UNKNOWN } from "./trees.ts";

type ReferenceKind = ReferenceFact["kind"];

const KIND_BY_ROLE: Record<string, ReferenceKind> = {
  call: "call",
  new: "new",
  use: "type",
  function: "function",
  write: "write",
  label: "label",
  attribute: "attribute",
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
/** These are followed by such signs, and are never names. */
const RESERVED = new Set(
  `true false null nil None True False undefined nullptr this self Self super break continue return default else pass _
  void int char long short float double bool boolean unsigned const`.split(/\s+/),
);
/** A name after one of these is being declared, in a form that no pattern knows. */
const DECLARES = new Set("fn def func fun function let var val goto".split(" "));

export interface ParsedText {
  root: Node;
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
  private readonly arguments: ArgumentReader;
  private readonly incrementEnds: Set<number>;
  private readonly isLocal: (name: string, at: number) => boolean;

  constructor(
    private readonly language: LanguageSyntax,
    private readonly source: SourceText,
    private readonly captures: Captures,
    private readonly trees: TreeReader,
    private readonly expected: ExpectedTypes,
    private readonly known: KnownWords,
  ) {
    this.arguments = new ArgumentReader(source, captures, trees, Boolean(language.rules.overloads));
    this.incrementEnds = new Set(captures.all("increment").map(({ end }) => end));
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
    for (const { start, end } of this.addKeys()) taken.fill(1, start, end);
    for (const capture of captured) {
      const mayBeTaken = capture.role === "read" || capture.role === "label";
      if (!mayBeTaken || !taken[capture.start]) this.addCaptured(capture);
      taken.fill(1, capture.start, capture.end);
    }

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

  /** A key fills a member of the type that is expected of its literal. Returns those that are no more than keys. */
  private addKeys(): Capture[] {
    return this.captures.distinct("key", "index").filter((key) => {
      const { owner, value } = key.parts;
      if (!owner || this.trees.objectStarts.has(owner.start)) return false;
      this.add(this.source.slice(key), key.role === "key" ? "key" : "index", this.expected.of(owner.node), key.start);
      return value?.start !== key.start;
    });
  }

  private addCaptured(capture: Capture): void {
    const { parts, fixed, start, role } = capture;
    const name = fixed?.name ?? this.source.slice(capture);
    const receiver = this.receiverOf(capture);
    if (role !== "read") {
      const given = parts.arguments && this.arguments.read(parts.arguments, receiver ? memberOf(receiver, name) : name);
      const isCounted = role !== "use" && fixed?.trailing === undefined;
      this.add(name, KIND_BY_ROLE[role] ?? "call", receiver, start, isCounted ? given : null);
    } else if (receiver !== null || !(this.known.bound.has(start) || this.isLocal(name, start))) {
      this.add(name, this.accessOf(capture), receiver, start);
    }
  }

  private receiverOf(capture: Capture): Expression | null {
    const { parts, fixed, role } = capture;
    if (fixed?.receiver !== undefined) return fixed.receiver ?? UNKNOWN;
    if (parts.receiver) return this.trees.expressionOf(parts.receiver);
    if (role === "label") return this.arguments.calleeOf(capture.start);
    return role === "call" || role === "new" ? null : this.trees.receiverOf(capture);
  }

  private addWord(word: string, start: number, isKeyword: boolean): void {
    const span = { start, end: start + word.length };
    const receiver = this.trees.receiverOf(span);
    if (receiver === null) {
      if (RESERVED.has(word) || (isKeyword && !this.isAt(AFTER_NAME, span.end)) || this.isLocal(word, start)) return;
    }
    this.add(word, this.accessOf(span), receiver, start);
  }

  private accessOf({ start, end }: Span): ReferenceKind {
    const { text } = this.source;
    if (text[end] === "(") return "call";
    const isAssigned =
      this.isAt(ASSIGNMENT, end) || (this.isAt(LATER_TARGETS, end) && this.isAt(LINE_OF_TARGETS, start));
    if (isAssigned || this.incrementEnds.has(end)) return "write";
    return this.language.rules.implicitCalls && /[a-z_]/.test(text.charAt(start)) ? "call" : "read";
  }

  private add(
    name: string,
    kind: ReferenceKind,
    receiver: Expression | null,
    at: number,
    given: Arguments | null = null,
  ): void {
    this.references.push({ name, kind, receiver, arguments: given, at, line: this.source.lineAt(at) });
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
