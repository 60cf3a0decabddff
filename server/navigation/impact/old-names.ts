// Accounts for every line that still holds the name of a definition that is gone.

import { posix } from "node:path";
import { COST } from "../../graph/budget.ts";
import type { NameUse } from "../../graph/uses/name-use.ts";
import { detectLanguage } from "../../languages/detect.ts";
import { familyOf, languageById } from "../../languages/registry.ts";
import { groupBy } from "../../platform/group-by.ts";
import { nearestFirst } from "../../platform/nearest.ts";
import {
  type Breakage,
  type Confidence,
  MENTION_KINDS,
  type MentionKind,
  type Proof,
} from "../../protocol/relations.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { type ImportFact, isCallableKind, isDataKind, type SymbolFact } from "../../syntax/facts.ts";
import { moduleStem } from "../../syntax/names.ts";
import { fileText } from "../files/file-text.ts";
import { filesHolding } from "../grep/whole-words.ts";
import { allSymbolsIn, type Navigation } from "../navigation.ts";
import { type Word, wordsIn } from "../uses/words.ts";

export interface GoneDefinition extends Pick<Breakage, "file" | "change"> {
  old: SymbolFact;
}

export interface StaleUse {
  path: string;
  line: number;
  offset: number;
  confidence: Confidence;
  /** Absent for a reference. */
  kind?: MentionKind;
}

export type Account = Pick<Breakage, "excluded" | "documents" | "unindexed" | "secret_files" | "truncated"> & {
  uses: StaleUse[];
};

export const NOTHING_LEFT: Account = {
  uses: [],
  excluded: [],
  documents: [],
  unindexed: [],
  secret_files: 0,
  truncated: false,
};

type Lines = Omit<Account, "unindexed" | "secret_files">;

/** What one word says of its line. */
type Verdict = Confidence | "document" | Proof;

const GRAVEST_FIRST: Verdict[] = ["resolved", "possible", "document"];

export async function accountFor(navigation: Navigation, gone: GoneDefinition[]): Promise<Map<SymbolFact, Account>> {
  const holders = await filesHolding(
    navigation,
    gone.map(({ old }) => old.name),
  );
  const secrets = [...navigation.files.skipped.values()].filter(({ reason }) => reason === "secret");
  const commonness = ({ old }: GoneDefinition): number => navigation.code.filesWith("refers", old.name).length;
  // If the budget runs out, it does so on the names that mostly mean something else.
  const rarestFirst = gone.map((each) => ({ each, files: commonness(each) })).sort((a, b) => a.files - b.files);
  return navigation.code.reading(
    () =>
      new Map(
        rarestFirst.map(({ each }) => {
          const { indexed, unindexed } = holders(each.old.name);
          return [
            each.old,
            { ...new OldName(navigation, each).account(indexed), unindexed, secret_files: secrets.length },
          ];
        }),
      ),
  );
}

class OldName {
  private readonly name: string;
  private readonly home: string;
  /** No other definition has the name. */
  private readonly isUnique: boolean;

  constructor(
    private readonly navigation: Navigation,
    private readonly gone: GoneDefinition,
  ) {
    this.name = gone.old.name;
    this.home = gone.file;
    this.isUnique = navigation.code.filesWith("defines", this.name).length === 0;
  }

  account(paths: string[]): Lines {
    const { navigation, name } = this;
    const { budget } = navigation.graph;
    const account: Lines = { uses: [], excluded: [], documents: [], truncated: false };
    for (const path of nearestFirst(this.home, paths, (each) => each)) {
      const file = navigation.code.file(path);
      account.truncated = !budget.allowsMore();
      if (account.truncated) break;
      if (!file) continue;
      const source = fileText(navigation, path);
      budget.spend(COST.file + source.text.length * COST.character);
      const words = wordsIn(navigation, path, source, name);
      const { judge, aliased } = this.judgeOf(file, words);
      let documents = 0;
      for (const [line, onLine] of groupBy(words, (word) => word.line)) {
        const verdicts = onLine.map(judge);
        const verdict = gravestOf(verdicts) ?? verdicts[0] ?? "possible";
        const { offset = 0, is = "code" } = onLine[verdicts.indexOf(verdict)] ?? {};
        if (verdict === "document") documents++;
        else if (verdict !== "resolved" && verdict !== "possible")
          account.excluded.push({ file: path, line, proof: verdict });
        else account.uses.push({ path, line, offset, confidence: verdict, ...(isMention(is) && { kind: is }) });
      }
      account.uses.push(...aliased);
      if (documents > 0) account.documents.push({ file: path, count: documents });
    }
    return account;
  }

  /** Also gives the uses under other names that a broken import leaves. */
  private judgeOf(file: CodeFile, words: Word[]): { judge(word: Word): Verdict; aliased: StaleUse[] } {
    const { navigation, name } = this;
    const { code, graph } = navigation;
    const { path } = file;
    const imports = words.some(({ is }) => is === "import") ? code.outline(file).imports : [];
    const taking = imports.filter((fact) => fact.name === name || fact.alias === name);
    const verdicts = new Map(taking.map((fact) => [fact, this.ofImport(path, fact)]));
    const broken = taking.filter((fact) => verdicts.get(fact) === "resolved").map(({ alias }) => alias);
    const imported = gravestOf(taking.flatMap((fact) => (fact.alias === name && verdicts.get(fact)) || []));
    const references = words.some(({ is }) => is === "reference") ? graph.usesOfName(path, name) : [];
    const byOffset = new Map(references.map((use) => [use.reference.at, use]));
    const judge = ({ is, offset, line }: Word): Verdict => {
      const use = byOffset.get(offset);
      if (is === "comment") return "document";
      if (is === "local") return "local";
      if (is === "other" || (this.gone.old.scope && !this.gone.old.parent && path !== this.home)) return "form";
      if (is === "definition") return this.isRelated(path, line) ? "possible" : "definition";
      if (is === "import") return gravestOf([...verdicts.values()]) ?? this.ofPath(imports, taking);
      if (!use) return "possible";
      const isImported = use.reference.receiver === null && use.proof !== "local";
      return (isImported && imported) || this.ofReference(file, use);
    };
    const aliased = broken
      .flatMap((alias) => (alias && alias !== name ? graph.usesOfName(path, alias) : []))
      .filter(({ reference, proof }) => reference.receiver === null && proof !== "local")
      .map(({ reference }): StaleUse => ({ path, line: reference.line, offset: reference.at, confidence: "resolved" }));
    return { judge, aliased };
  }

  private ofImport(path: string, fact: ImportFact): Verdict {
    const { code, graph } = this.navigation;
    const meaning = graph.imported(path, fact);
    if (Array.isArray(meaning) || meaning === "module" || fact.name !== this.name) return "binding";
    const loaded = graph.filesImportedBy(path, fact);
    const isNamedLikeHome =
      moduleStem(fact.module) === moduleStem(this.home) || moduleStem(fact.module) === this.gone.old.parent;
    if (loaded.length === 0 && isNamedLikeHome) return code.file(this.home) ? "possible" : "resolved";
    // A namespace that has lost its last file looks like a library's.
    if (meaning === "library") return fact.module === this.gone.old.namespace ? "resolved" : "binding";
    return !this.gone.old.parent && (loaded.includes(this.home) || this.isUnique) ? "resolved" : "possible";
  }

  /** The name is a part of a module's path, is passed on by an export, or is taken from a module that still has it. */
  private ofPath(imports: ImportFact[], taking: ImportFact[]): Verdict {
    return taking.length > 0 || imports.some(({ module }) => module.includes(this.name)) ? "binding" : "possible";
  }

  private ofReference(
    { path, language }: CodeFile,
    { reference, targets, receivers, proof, hasLibraryBase }: NameUse,
  ): Verdict {
    const { old, change } = this.gone;
    const { home } = this;
    // Another overload or assignment, which may not be the one that was meant.
    if (targets.some((target) => target.path === home && target.symbol.parent === old.parent && !target.symbol.scope))
      return "possible";
    if (reference.kind === "label" && (proof || !isDataKind(old.kind))) return proof ?? "form";
    const isOnOwner = receivers.some((each) => each.path === home && each.name === old.parent);
    // It has come to mean the base's member, which a rename hardly intends.
    if (isOnOwner && targets.length > 0 && change === "renamed") return "possible";
    if (isOnOwner && targets.length === 0) {
      // A library's base may have had it all along, and a field that nothing declares may be set anywhere.
      return (hasLibraryBase && change === "removed") || old.isImplied ? "possible" : "resolved";
    }
    if (proof) return proof;
    if (targets.length > 0 || reference.receiver !== null) return "possible";
    const visibility = languageById(language)?.rules.visibility;
    const isBeside = visibility !== "file" && posix.dirname(path) === posix.dirname(home);
    const isInSight =
      path === home || (isBeside && !old.parent && familyOf(language) === familyOf(this.languageOfHome()));
    return isInSight && (this.isUnique || !old.parent) ? "resolved" : "possible";
  }

  private languageOfHome(): string | null {
    return this.navigation.code.file(this.home)?.language ?? detectLanguage(this.home, "");
  }

  /** Whether a method on this line overrode the one that is gone, or was overridden by it. */
  private isRelated(path: string, line: number): boolean {
    const { navigation, home } = this;
    const { parent, kind } = this.gone.old;
    if (!parent || !isCallableKind(kind)) return false;
    const { graph } = navigation;
    const method = allSymbolsIn(navigation, path).find(
      ({ symbol }) => symbol.name === this.name && symbol.nameLine === line,
    );
    const owner = allSymbolsIn(navigation, home).find(({ symbol }) => symbol.name === parent);
    if (!method || !owner) return false;
    const inherits = (heir: LocatedSymbol, base: LocatedSymbol): boolean =>
      graph.ancestors(heir).some((each) => each.path === base.path && each.symbol.name === base.symbol.name);
    return graph
      .owners(method)
      .some((other) => inherits(other, owner) || (this.gone.change === "renamed" && inherits(owner, other)));
  }
}

/** Undefined if all are proofs. */
function gravestOf(verdicts: Verdict[]): Verdict | undefined {
  return GRAVEST_FIRST.find((each) => verdicts.includes(each));
}

function isMention(word: Word["is"]): word is MentionKind {
  return MENTION_KINDS.some((kind) => kind === word);
}
