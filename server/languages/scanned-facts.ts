import { type CodeFacts, emptyFacts, type LocalFact, type ReferenceFact, type Span } from "../syntax/facts.ts";
import { countUpTo } from "../syntax/offsets.ts";
import { type Expression, memberOf, type Type, UNKNOWN } from "../syntax/trees.ts";

/** Each member is stored with all that stands before it. */
const MAX_PATH_LENGTH = 200;

/** Tells the line, from 1, of an offset in the text. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => countUpTo(starts, offset, (start) => start);
}

/** A variable that whoever renders a template gives it. */
export function givenVariable(name: string, text: string, type: Type | null = null): LocalFact {
  const scope = { start: 0, end: text.length };
  const reach = { at: 0, reachesFrom: 0, replacesUntil: scope.end, scope };
  return { name, kind: "parameter", type, typeText: null, value: UNKNOWN, ...reach };
}

/** The facts of a template that no grammar reads, gathered in source order. Every word that is not added is a mention. */
export class ScannedFacts {
  readonly facts: CodeFacts = emptyFacts();
  readonly lineAt: (offset: number) => number;
  private readonly variables = new Set<string>();
  private readEnd = 0;

  constructor(private readonly text: string) {
    this.lineAt = lineFinder(text);
  }

  /** Its name starts with a dot, so that it hides no filter, tag or function. */
  variable(name: string): Expression {
    this.variables.add(`.${name}`);
    return `.${name}`;
  }

  refer(name: string, kind: ReferenceFact["kind"], receiver: Expression | null, at: number): void {
    this.facts.references.push({ name, kind, receiver, arguments: null, at, line: this.lineAt(at) });
    this.accountFor({ start: at, end: at + name.length });
  }

  /** `path` is like `.order.total`, and starts at `at`. A name that does not fit `member` is a key or a position. */
  members(root: Expression, path: string, at: number, member: RegExp): void {
    let receiver = root;
    for (const { 0: name, index } of path.matchAll(/[^.]+/g)) {
      const isCalled = this.text[at + index + name.length] === "(";
      if (member.test(name)) this.refer(name, isCalled ? "call" : "read", receiver, at + index);
      receiver = index > MAX_PATH_LENGTH ? UNKNOWN : memberOf(receiver, name);
    }
  }

  accountFor({ start, end }: Span): void {
    if (start > this.readEnd) this.facts.unreadRanges.push(this.readEnd, start);
    this.readEnd = end;
  }

  fail(at: number): void {
    this.facts.firstErrorLine ??= this.lineAt(at);
  }

  whole(): CodeFacts {
    const { text } = this;
    this.accountFor({ start: text.length, end: text.length });
    return { ...this.facts, locals: [...this.variables].map((name) => givenVariable(name, text)) };
  }
}
