import { Budget, COST } from "../../graph/budget.ts";
import type { Occurrence, UseSites } from "../../graph/uses/sites.ts";
import { familyOf } from "../../languages/registry.ts";
import { BrainError } from "../../platform/errors.ts";
import { groupBy } from "../../platform/group-by.ts";
import { nearestFirst } from "../../platform/nearest.ts";
import {
  type ExcludedLine,
  MENTION_KINDS,
  type Mention,
  type MentionKind,
  type Mentions,
  type Proof,
} from "../../protocol/relations.ts";
import { Style } from "../../render/rows.ts";
import { mentionSection } from "../../render/uses.ts";
import type { LocatedSymbol, NameRole } from "../../store/code-index.ts";
import { mainWordOf, occurrencesOf } from "../../syntax/mentions.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import { type FileText, fileText } from "../files/file-text.ts";
import { filesHolding } from "../grep/whole-words.ts";
import type { Navigation } from "../navigation.ts";
import { mentionReader, type Word, wordsIn } from "./words.ts";

/** The search may do so much for each mention that may be listed. */
const WORK_PER_MENTION = 400;
const LEAST_LISTED = 50;
/** Once the list is full, reading on only improves the counts, and so is charged more. */
const COST_WHEN_FULL = 4;
const MENTIONS_IN_ERROR = 50;

interface FoundMention extends Omit<Mention, "text"> {
  source: FileText;
  offset: number;
}

/** The lines that hold a symbol's name, other than its uses and those that are known to mean something else. */
export function mentionsOf(navigation: Navigation, located: LocatedSymbol, uses: UseSites, limit: number): Mentions {
  const { code, graph } = navigation;
  const { name, alias, nameLine } = located.symbol;
  const search = new MentionSearch(navigation, name, limit, graph.budget);
  return code.reading(() => {
    search.skip(located.path, nameLine);
    for (const { path, symbol } of graph.definitionsLike(located)) search.skip(path, symbol.nameLine);
    for (const { path, line } of [...uses.calls, ...uses.references]) search.skip(path, line);

    for (const [path, found] of groupBy(uses.unexplained, (occurrence) => occurrence.path))
      search.addCode(path, () => found);
    const family = familyOf(located.language);
    for (const { path, language } of code.filesWith("refers", name)) {
      if (familyOf(language) !== family) search.addCode(path, () => graph.unexplainedIn(path, name));
    }
    search.addTexts(["mentions", "prose"], located.path, (path, kind) =>
      kind === "import" && graph.importsNamesake(path, located) ? undefined : kind,
    );
    if (alias) search.addTexts(["mentions", "prose"], located.path, (_, kind) => kind, alias);
    return search.result();
  });
}

/** The lines that hold a symbol's name and are proven to mean something else, other than those that are listed. */
export async function exclusionsOf(
  navigation: Navigation,
  located: LocatedSymbol,
  listed: { file: string; line: number }[],
): Promise<ExcludedLine[]> {
  const { graph } = navigation;
  const { name, nameLine } = located.symbol;
  const seen = new Set([`${nameLine}:${located.path}`, ...listed.map(({ file, line }) => `${line}:${file}`)]);
  const holders = await filesHolding(navigation, [name]);
  return holders(name).indexed.flatMap((file) => {
    const proofs = new Map(graph.exclusionsIn(file, located).map(({ offset, proof }) => [offset, proof]));
    const proofOf = ({ is, offset }: Word): Proof | undefined => {
      if (is === "import") return graph.importsNamesake(file, located) ? "binding" : undefined;
      if (is === "definition" || is === "local") return is;
      return is === "other" ? "form" : proofs.get(offset);
    };
    const byLine = groupBy(wordsIn(navigation, file, fileText(navigation, file), name), ({ line }) => line);
    return [...byLine].flatMap(([line, words]) => {
      const [proof, ...others] = words.map(proofOf);
      return proof && others.every(Boolean) && !seen.has(`${line}:${file}`) ? { file, line, proof } : [];
    });
  });
}

/** Adds to the error for a name that no symbol has every line that holds it: it may be a library's, or made by a macro. */
export function withMentions(error: BrainError, index: CheckoutIndex, name: string): BrainError {
  if (error.kind !== "not_found") return error;
  const search = new MentionSearch(index, name, MENTIONS_IN_ERROR, new Budget());
  if (index.code.filesWith("defines", name).length === 0) {
    search.addTexts(["refers", "binds", "mentions", "prose"], "", (_, kind) => kind ?? "code");
  }
  const details = search.result();
  const listed = mentionSection(new Style(), details, name, "any").entries;
  return new BrainError(error.kind, [error.message, ...listed].join("\n"), { ...error.options, details });
}

/** Reads the files that hold a name, as far as its budget goes, and keeps one mention for each line. */
class MentionSearch {
  private readonly byLine = new Map<string, FoundMention | null>();
  private count = 0;
  private readonly budget: Budget;

  constructor(
    private readonly index: CheckoutIndex,
    private readonly name: string,
    private readonly limit: number,
    whole: Budget,
  ) {
    this.budget = whole.part(WORK_PER_MENTION * Math.max(LEAST_LISTED, limit));
  }

  skip(path: string, line: number): void {
    this.byLine.set(`${line}:${path}`, null);
  }

  addCode(path: string, find: () => Occurrence[]): void {
    const source = this.open(path);
    if (source) for (const { offset } of find()) this.add(path, source, offset, "code");
  }

  /** Files nearer to `home` come first. `judge` is given undefined for a word that the file's facts account for. */
  addTexts(
    roles: NameRole[],
    home: string,
    judge: (path: string, kind: MentionKind | undefined) => MentionKind | undefined,
    name = this.name,
  ): void {
    const { index } = this;
    const word = mainWordOf(name);
    const pathsOf = (role: NameRole): string[] => {
      const key = role === "mentions" || role === "prose" ? word : name;
      return nearestFirst(home, key === undefined ? [] : index.code.filesWith(role, key), ({ path }) => path).map(
        ({ path }) => path,
      );
    };
    for (const path of new Set(roles.flatMap(pathsOf))) {
      const source = this.open(path);
      if (!source) return;
      const mentionAt = mentionReader(index, path, source.text);
      for (const offset of occurrencesOf(name, source.text)) {
        const kind = judge(path, mentionAt(offset));
        if (kind) this.add(path, source, offset, kind);
      }
    }
  }

  result(): Mentions {
    const all = [...this.byLine.values()].filter((mention) => mention !== null);
    const byKind = groupBy(all, ({ kind }) => kind);
    const kinds = MENTION_KINDS.filter((kind) => byKind.has(kind));
    const inTest = ({ file }: FoundMention): number =>
      Number(this.index.files.indexed.get(file)?.sourceType === "test");
    const ordered = kinds.flatMap((kind) => byKind.get(kind)?.sort((a, b) => inTest(a) - inTest(b)) ?? []);
    return {
      mentions: ordered
        .slice(0, this.limit)
        .map(({ file, line, kind, source, offset }) => ({ file, line, text: source.excerptAt(offset), kind })),
      mention_counts: Object.fromEntries(kinds.map((kind) => [kind, byKind.get(kind)?.length])),
      mention_files: [...groupBy(ordered, ({ file }) => file)].map(([file, { length }]) => ({ file, count: length })),
      mentions_truncated: all.length > this.limit || this.budget.isCut,
    };
  }

  private open(path: string): FileText | undefined {
    if (!this.budget.allowsMore()) return undefined;
    const source = fileText(this.index, path);
    this.budget.spend(
      (COST.file + source.text.length * COST.character) * (this.count > this.limit ? COST_WHEN_FULL : 1),
    );
    return source;
  }

  private add(file: string, source: FileText, offset: number, kind: MentionKind): void {
    const line = source.lineAt(offset);
    const known = this.byLine.get(`${line}:${file}`);
    if (known === null || (known && MENTION_KINDS.indexOf(known.kind) <= MENTION_KINDS.indexOf(kind))) return;
    if (!known) this.count++;
    this.byLine.set(`${line}:${file}`, { file, line, kind, source, offset });
  }
}
