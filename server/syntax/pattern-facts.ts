import type { Parameter } from "../protocol/symbols.ts";
import { clip } from "../render/budget.ts";
import { type CodeFacts, emptyFacts, isCallableKind, type ReferenceFact, type Span, type SymbolFact } from "./facts.ts";
import { countUpTo, innermostAt } from "./offsets.ts";
import type { DefinitionPattern, PatternSyntax, ReferencePattern } from "./pattern-syntax.ts";
import { PatternText } from "./pattern-text.ts";
import { type Expression, eitherOf, expressionOfPath, UNKNOWN } from "./trees.ts";

const MAX_SIGNATURE = 200;
/** Of a statement with more owners than this, any may be meant. */
const MAX_OWNERS = 20;
const WORD = /[\p{L}_][\p{L}\p{N}\p{M}_$]*(?:-[\p{L}\p{N}_]+)*/gu;

interface Header {
  pattern: DefinitionPattern;
  match: RegExpExecArray;
}

/** The facts of a file in a language that is read by patterns. */
export function patternFacts(syntax: PatternSyntax, text: string): CodeFacts {
  return new PatternReader(syntax, new PatternText(text, syntax)).read();
}

class PatternReader {
  private readonly facts = emptyFacts();
  /** Where each word ends that is defined or referred to, by its start. */
  private readonly accounted = new Map<number, number>();
  private readonly namespace: string | null;

  constructor(
    private readonly syntax: PatternSyntax,
    private readonly source: PatternText,
  ) {
    this.namespace = syntax.namespace?.exec(source.code)?.[1] ?? null;
  }

  read(): CodeFacts {
    const { facts, source, namespace } = this;
    const { length } = source.text;
    this.readDefinitions();
    this.readReferences();
    const words = [...this.accounted].sort(([a], [b]) => a - b);
    return {
      ...facts,
      namespaces: namespace ? [{ name: namespace, start: 0, end: length }] : [],
      nonCode: source.nonCode,
      unreadRanges: [0, ...[...source.nonCode, ...words.flat()].sort((a, b) => a - b), length],
    };
  }

  private readDefinitions(): void {
    const { source, facts } = this;
    const headers = this.syntax.definitions
      .flatMap((pattern) => [...source.code.matchAll(pattern.header)].map((match) => ({ pattern, match })))
      .sort((a, b) => a.match.index - b.match.index);
    const starts = new Set(headers.map(({ match }) => match.index));
    const found: (Header & Span & { owner?: string | undefined })[] = [];
    for (const header of headers) {
      const { pattern, match } = header;
      const end = source.endOf(match.index, pattern.endsAt, starts);
      const owner = pattern.kind ? unquoted(match.groups?.name) : ownerOf(header);
      found.push({ ...header, start: match.index, end });
      for (const member of this.membersOf(header, end, starts)) found.push({ ...member, owner });
    }
    const open: number[] = [];
    for (const { start, end, owner, ...header } of found.sort((a, b) => a.start - b.start)) {
      while ((facts.symbols[open.at(-1) ?? -1]?.end ?? Infinity) <= start) open.pop();
      const symbol = this.describe(header, { start, end }, open.at(-1) ?? null, owner);
      if (symbol && header.pattern.isMinor) facts.minorSymbols.push(symbol);
      else if (symbol) open.push(facts.symbols.push(symbol) - 1);
    }
  }

  private *membersOf({ pattern, match }: Header, end: number, others: ReadonlySet<number>): Iterable<Header & Span> {
    const { source } = this;
    const { members = [] } = pattern;
    let at = match.index + match[0].length;
    while (members[0] && at < end) {
      while (source.code.charCodeAt(at) <= 32) at++;
      if (at >= end || source.closesAt(at)) return;
      const start = at;
      const [member] = members.flatMap((candidate) => {
        candidate.header.lastIndex = start;
        const found = others.has(start) ? null : candidate.header.exec(source.code);
        return found ? { pattern: candidate, match: found } : [];
      });
      at = source.endOf(start, (member?.pattern ?? members[0]).endsAt, others);
      if (member) yield { ...member, start, end: at };
    }
  }

  private describe(
    { pattern, match }: Header,
    span: Span,
    enclosing: number | null,
    owner: string | undefined,
  ): SymbolFact | undefined {
    const { source } = this;
    const { kind, isBodiless } = pattern;
    const { type, parameters, ...groups } = match.groups ?? {};
    const name = unquoted(groups.name);
    const [nameAt = span.start] = match.indices?.groups?.name ?? [];
    if (!kind || !name) return undefined;
    const wordAt = source.code.indexOf(name, nameAt);
    this.accounted.set(wordAt, wordAt + name.length);
    const outer = this.facts.symbols[enclosing ?? -1];
    const { start } = span;
    const end = this.trimmedEnd(span);
    const headerEnd = Math.min(start + match[0].length, end);
    const restOfLine = /^.*/.exec(source.text.slice(headerEnd, Math.min(end, start + MAX_SIGNATURE)))?.[0] ?? "";
    const signature = oneLine(source.text.slice(start, headerEnd) + restOfLine).replace(/ ?(?:\{ ?\}|[{(;,])$/, "");
    return {
      name,
      kind,
      parent: owner ?? ownerOf({ pattern, match }) ?? (outer && !isCallableKind(outer.kind) ? outer.name : null),
      enclosing,
      namespace: this.namespace,
      signature: clip(signature, MAX_SIGNATURE),
      parameters: isCallableKind(kind) ? parametersIn(parameters ?? "") : null,
      returnType: type ? oneLine(type) : null,
      ...source.docAbove(start),
      start,
      end,
      startLine: source.lineAt(start),
      endLine: source.lineAt(end - 1),
      nameLine: source.lineAt(nameAt),
      ...(isBodiless && { isBodiless }),
    };
  }

  /** Before the blanks and comments that follow its last code or string. */
  private trimmedEnd({ start, end }: Span): number {
    const { code, nonCode } = this.source;
    const last = start + code.slice(start, end).trimEnd().length;
    const passed = countUpTo(nonCode, last - 1, (border) => border);
    return passed % 2 === 1 ? (nonCode[passed] ?? last) : last;
  }

  private readReferences(): void {
    const { source, accounted } = this;
    const statements = this.statements();
    const mentioned = new Set<number>();
    const references: ReferenceFact[] = [];
    for (const { kind, pattern, memberOf } of this.syntax.references) {
      for (const { groups = {}, indices } of source.code.matchAll(pattern)) {
        for (const { 0: name, index } of groups.name?.matchAll(WORD) ?? []) {
          const at = (indices?.groups?.name?.[0] ?? 0) + index;
          if (accounted.has(at) || mentioned.has(at)) continue;
          const receiver = this.receiverAt(at, unquoted(groups.owner), memberOf, statements);
          if (!kind || receiver === undefined) mentioned.add(at);
          else {
            accounted.set(at, at + name.length);
            references.push({ name, kind, receiver, arguments: null, at, line: source.lineAt(at) });
          }
        }
      }
    }
    this.facts.references = references.sort((a, b) => a.at - b.at);
  }

  /** Undefined if it must be a member, and there is nothing that it could be one of. */
  private receiverAt(
    at: number,
    owner: string | undefined,
    memberOf: ReferencePattern["memberOf"],
    statements: Statement[],
  ): Expression | null | undefined {
    if (memberOf === "unknown") return UNKNOWN;
    if (memberOf === "enclosing") return innermostAt(this.facts.symbols, at)?.name;
    if (!memberOf) return owner ? expressionOfPath(owner.split(".").filter(Boolean)) : null;
    const owners = statements[countUpTo(statements, at, ({ start }) => start) - 1]?.owners;
    const meant = owner ? owners?.get(owner) : owners?.get("");
    if (!meant) return owner && UNKNOWN;
    return meant.size > MAX_OWNERS ? UNKNOWN : eitherOf([...meant]);
  }

  private statements(): Statement[] {
    const { statementOwners } = this.syntax;
    if (!statementOwners) return [];
    return [...this.source.code.matchAll(/[^;]+/g)].map(({ 0: code, index: start }) => {
      const owners: Statement["owners"] = new Map();
      for (const { groups = {} } of code.matchAll(statementOwners)) {
        const name = unquoted(groups.name) ?? "";
        for (const key of ["", unquoted(groups.alias) ?? name, name])
          owners.set(key, (owners.get(key) ?? new Set<string>()).add(name));
      }
      return { start, owners };
    });
  }
}

interface Statement {
  start: number;
  /** By their names and aliases, and all of them by the empty name. */
  owners: Map<string, Set<string>>;
}

function ownerOf({ pattern, match }: Header): string | undefined {
  return [pattern.owner, unquoted(match.groups?.owner)].filter(Boolean).join(".") || undefined;
}

function unquoted(name: string | undefined): string | undefined {
  return name?.replace(/["`[\]]/g, "");
}

function oneLine(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** Each is kept as it is written. */
function parametersIn(list: string): Parameter[] {
  const written = list.match(/(?:[^,()]|\([^()]*\))+/g) ?? [];
  return written.flatMap((parameter) => (parameter.trim() ? { name: oneLine(parameter), type: null } : []));
}
