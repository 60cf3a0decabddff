import { LINK_RULES } from "../../languages/link-registry.ts";
import type { DefiningRule, NamingRule, Rule } from "../../languages/link-rules.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { KeyKind } from "../../protocol/links.ts";
import { type Among, IN_HAND } from "../../store/code-index.ts";
import { memo, unique } from "../memo.ts";
import { definitionsIn, type KeyDefinition } from "./definitions.ts";
import { type Naming, namingsIn } from "./namings.ts";
import { mayImport, type ValueReader } from "./value-reader.ts";

interface Read<End> {
  ends: End[];
  fileId: number | undefined;
  /** If other files had a part in it: the version of the index, and the epoch of the graph. It holds while either does. */
  rested: { version: number; epoch: number } | undefined;
}

const withLanguages = <Each extends Rule>(languages: string[] | undefined, rules: Each[] = []): Each[] =>
  rules.map((rule) => ({ languages, ...rule }));

const DEFINING = groupBy(
  LINK_RULES.flatMap(({ languages, defines }) => withLanguages(languages, defines)),
  ({ kind }) => kind,
);
const NAMING = groupBy(
  LINK_RULES.flatMap(({ languages, names }) => withLanguages(languages, names)),
  ({ kind }) => kind,
);

/** The ends of links in one version of the code. A file is read for a kind of key only when that is asked for. */
export class LinkEnds {
  private readonly withWords = new Map<Rule, Set<string>>();

  private readonly definitions: Map<string, Read<KeyDefinition>>;
  private readonly namings: Map<string, Read<Naming>>;

  constructor(
    private readonly reader: ValueReader,
    previous?: LinkEnds,
  ) {
    this.definitions = previous?.definitions ?? new Map();
    this.namings = previous?.namings ?? new Map();
  }

  definitionsIn(kind: KeyKind, path: string): KeyDefinition[] {
    const rules = this.rulesFor(DEFINING.get(kind), path);
    const read = (): KeyDefinition[] => rules.flatMap((rule) => definitionsIn(this.reader, rule, path));
    return rules.length > 0 ? this.kept(this.definitions, kind, path, read) : [];
  }

  namingsIn(kind: KeyKind, path: string): Naming[] {
    const rules = this.rulesFor(NAMING.get(kind), path);
    return rules.length > 0 ? this.kept(this.namings, kind, path, () => namingsIn(this.reader, rules, path)) : [];
  }

  /** The files that may define a kind of key. */
  defining(kind: KeyKind): string[] {
    return this.pathsFor(DEFINING.get(kind));
  }

  naming(kind: KeyKind): string[] {
    return this.pathsFor(NAMING.get(kind));
  }

  /** What rests on one file alone outlasts edits to the others. */
  private kept<End>(known: Map<string, Read<End>>, kind: KeyKind, path: string, read: () => End[]): End[] {
    const { reader } = this;
    const { version } = reader.code;
    const fileId = reader.idOf(path);
    const earlier = known.get(`${kind} ${path}`);
    const holds = ({ rested }: Read<End>): boolean =>
      !rested || rested.version === version || rested.epoch === reader.epochOf(path);
    if (earlier && earlier.fileId === fileId && holds(earlier)) return earlier.ends;
    const { lookups } = reader;
    const ends = read();
    const rested = reader.lookups > lookups ? { version, epoch: reader.epochOf(path) } : undefined;
    known.set(`${kind} ${path}`, { ends, fileId, rested });
    return ends;
  }

  private pathsFor(rules: (DefiningRule | NamingRule)[] = []): string[] {
    const { reader } = this;
    const paths = rules.flatMap((rule) => {
      const { words, languages } = rule;
      const among: Among = ({ path }, text) =>
        this.mayApply(rule, path) && (!rule.imports || mayImport(text(), rule.imports));
      for (const word of words ?? []) reader.code.needs?.name("holds", word, among);
      const all = words
        ? [...this.holdersOf(rule)]
        : (languages?.flatMap((each) => reader.pathsIn(each)) ?? reader.paths);
      return all.filter((path) => this.mayApply(rule, path));
    });
    return unique(paths).sort();
  }

  private rulesFor<Each extends Rule>(rules: Each[] | undefined, path: string): Each[] {
    this.reader.code.needs?.file(path);
    return (rules ?? []).filter(
      (rule) =>
        this.mayApply(rule, path) &&
        (!rule.words || this.holdersOf(rule).has(path)) &&
        (!rule.imports || this.reader.imports({ path }, rule.imports)),
    );
  }

  private mayApply({ languages, files }: Rule, path: string): boolean {
    return (languages?.includes(this.reader.languageOf(path) ?? "") ?? true) && (files?.test(path) ?? true);
  }

  private holdersOf(rule: Rule): Set<string> {
    const { words = [] } = rule;
    const isCall = rule.pattern?.source.includes("(?<call>");
    return memo(
      this.withWords,
      rule,
      () => new Set(words.flatMap((word) => this.reader.pathsWith(word, isCall, IN_HAND))),
    );
  }
}
