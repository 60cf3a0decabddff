// What a diff broke: definitions that are gone or take other parameters, and the places that still use them the old way.

import { posix } from "node:path";
import type { NameUse } from "../../graph/call-graph.ts";
import { CodeText } from "../../languages/code-text.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { Breakage, Confidence } from "../../protocol/relations.ts";
import { isCallableKind, type SymbolFact } from "../../syntax/facts.ts";
import { moduleStem } from "../../syntax/names.ts";
import { fileText } from "../files/file-text.ts";
import { allSymbolsIn, type Navigation } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { type ChangedFile, type Diff, WHOLE_FILE } from "./git-diff.ts";

export interface StaleUse {
  path: string;
  line: number;
  /** Absent for an import. */
  offset?: number;
  confidence: Confidence;
}

/** A definition that a diff removed, renamed or gave other parameters. */
export interface ChangedDefinition extends Omit<Breakage, "uses"> {
  uses: StaleUse[];
}

/** What a list of parameters takes. */
interface Arity {
  names: string[];
  required: number;
  isOpen: boolean;
}

const MAX_FILES_OF_A_NAME = 300;

/** Parses the file as it was, which the diff and today's text give. */
export async function changedDefinitions(
  navigation: Navigation,
  changed: ChangedFile,
  diff: Diff,
): Promise<ChangedDefinition[]> {
  const { path, hunks } = changed;
  // The definitions of a file that failed to be read would all seem to be gone.
  if (hunks.includes(WHOLE_FILE) || navigation.files.failed.has(path)) return [];
  const named = (symbols: SymbolFact[]): Map<string, SymbolFact[]> =>
    groupBy(symbols, (symbol) => (symbol.scope || symbol.isTest ? null : qualifiedName(symbol)));
  const before = named(await navigation.symbolsOfText(path, oldTextOf(navigation, changed)));
  const now = named(allSymbolsIn(navigation, path).map(({ symbol }) => symbol));
  const added = [...now].flatMap(([name, symbols]) => (before.has(name) ? [] : symbols));

  return [...before].flatMap(([name, olds]): ChangedDefinition[] => {
    const [old] = olds;
    const news = now.get(name) ?? [];
    // A type that is gone speaks for its members.
    if (!old || (old.parent && before.has(old.parent) && !now.has(old.parent))) return [];
    if (news.length === 0) {
      const successor = added.find(
        (each) => each.parent === old.parent && each.signature.replace(each.name, old.name) === old.signature,
      );
      const line = successor?.nameLine ?? Math.max(1, lineNow(old.nameLine, changed));
      const uses = usesOfGone(navigation, path, old);
      return [
        {
          symbol: name,
          file: path,
          line,
          change: successor ? "renamed" : "removed",
          now: successor ? qualifiedName(successor) : null,
          uses,
        },
      ];
    }
    const parametersOf = ({ signature }: SymbolFact): string => JSON.stringify(parameterTexts(signature, old.name));
    const lost = olds.filter(
      (each) => isCallableKind(each.kind) && !news.some((other) => parametersOf(other) === parametersOf(each)),
    );
    const [current] = news;
    if (lost.length === 0 || !current) return [];
    const uses = staleCalls(navigation, diff, path, lost, news);
    return [{ symbol: name, file: path, line: current.nameLine, change: "parameters", now: current.signature, uses }];
  });
}

function oldTextOf(navigation: Navigation, { path, hunks }: ChangedFile): string {
  const lines = fileText(navigation, path).text.split("\n");
  let kept = 0;
  const before = hunks.flatMap(({ line, added, removed }) => {
    const at = added === 0 ? line : line - 1;
    const unchanged = lines.slice(kept, at);
    kept = at + added;
    return [...unchanged, ...removed];
  });
  return [...before, ...lines.slice(kept)].join("\n");
}

/** Where a line of the old text is now, or the line after which it stood. */
function lineNow(oldLine: number, { hunks }: ChangedFile): number {
  let shift = 0;
  for (const { line, added, removed } of hunks) {
    const first = (added === 0 ? line + 1 : line) - shift;
    if (oldLine < first) break;
    if (oldLine < first + removed.length) return line;
    shift += added - removed.length;
  }
  return oldLine + shift;
}

function usesOfGone(navigation: Navigation, home: string, { name, parent }: SymbolFact): StaleUse[] {
  const { code, graph } = navigation;
  const isUnique = code.filesWith("defines", name).length === 0;
  const isGone = !code.file(home);
  const files = new Map(
    [
      ...code.filesWith("refers", name),
      ...code.filesWith("loads", name),
      ...code.filesWith("loads", moduleStem(home)),
    ].map((file) => [file.path, file]),
  );
  return [...files.values()].slice(0, MAX_FILES_OF_A_NAME).flatMap((file) => {
    const { path } = file;
    const { imports } = code.outline(file);
    const loading = imports.filter((fact) =>
      isGone ? moduleStem(fact.module) === moduleStem(home) : graph.filesImportedBy(path, fact).includes(home),
    );
    const importing = parent
      ? []
      : loading.filter(
          (fact) =>
            fact.name === name &&
            graph.usesOfName(path, fact.alias ?? name).every(({ targets }) => targets.length === 0),
        );
    const aliases = importing.map(({ alias }) => alias ?? name);
    const isNear = loading.length > 0 || posix.dirname(path) === posix.dirname(home);

    const confidenceOf = ({ reference, targets, receivers, isExplained }: NameUse): Confidence | undefined => {
      if (targets.length > 0) return undefined;
      if (reference.receiver === null && aliases.includes(reference.name)) return "resolved";
      if (reference.name !== name) return undefined;
      if (receivers.some((each) => each.path === home && each.name === parent)) return "resolved";
      if (isExplained || receivers.length > 0) return undefined;
      if (reference.receiver === null)
        return isNear && (!parent || path === home) ? "resolved" : isUnique ? "possible" : undefined;
      return isUnique || isNear ? "possible" : undefined;
    };
    const uses = [...new Set([name, ...aliases])]
      .flatMap((each) => graph.usesOfName(path, each))
      .flatMap((use) => {
        const confidence = confidenceOf(use);
        return confidence ? { path, line: use.reference.line, offset: use.reference.at, confidence } : [];
      });
    const source = fileText(navigation, path);
    // An import may span lines.
    const lineOf = (first: number): number =>
      source.lineAt(Math.max(source.text.indexOf(name, source.startOf(first)), source.startOf(first)));
    return [...importing.map(({ line }): StaleUse => ({ path, line: lineOf(line), confidence: "resolved" })), ...uses];
  });
}

/** Calls that fitted before. One that still fits by its count is in doubt if what it passes now means something else. */
function staleCalls(
  navigation: Navigation,
  diff: Diff,
  home: string,
  lost: SymbolFact[],
  news: SymbolFact[],
): StaleUse[] {
  const { code, graph } = navigation;
  const [old] = lost;
  if (!old) return [];
  const name = old.kind === "constructor" ? (old.parent ?? old.name) : old.name;
  return code
    .filesWith("calls", name)
    .slice(0, MAX_FILES_OF_A_NAME)
    .flatMap(({ path, language }) => {
      const text = new CodeText(code.textOf(path) ?? "", code.rangesOf(path)?.nonCode ?? []);
      const hunks = diff.files.find((file) => file.path === path)?.hunks ?? [];
      return graph
        .usesOfName(path, name)
        .flatMap(({ reference: { at, line, receiver }, targets, receivers }): StaleUse[] => {
          const isMeant =
            targets.some(
              (target) =>
                target.path === home &&
                (target.symbol.name === name || target.symbol.name === old.name) &&
                (old.kind === "constructor" || target.symbol.parent === old.parent),
            ) ||
            (targets.length === 0 && receivers.some((each) => each.path === home && each.name === old.parent));
          const { args, end } = text.stepAt(at, name);
          if (
            !isMeant ||
            !args ||
            args.some(
              (arg) =>
                /^(?:\.\.\.|\*\*|\*(?=\w))|\.\.\.$/.test(text.code(arg)) &&
                (language === "python" || language === "ruby" || text.code(arg).includes("...")),
            )
          )
            return [];
          const labels = language === "swift" ? [] : args.flatMap((arg) => text.labelOf(arg) ?? []);
          const arityOf = (symbol: SymbolFact): Arity =>
            arityIn(symbol, receiver !== null || old.kind === "constructor");
          const takes = ({ names, required, isOpen }: Arity): boolean =>
            args.length >= required &&
            (isOpen || (args.length <= names.length && labels.every((label) => names.includes(label))));
          const was = lost.find((each) => takes(arityOf(each)));
          if (!was) return [];
          const fitting = news.filter((each) => takes(arityOf(each)));
          if (fitting.length === 0) return [{ path, line, offset: at, confidence: "resolved" }];
          const lastLine = line + text.slice({ start: at, end }).split("\n").length - 1;
          const wasEdited = hunks.some((hunk) => hunk.line <= lastLine && line < hunk.line + hunk.added);
          const passed = args.length - labels.length + (was.parameters?.length ?? 0) - arityOf(was).names.length;
          return !wasEdited && fitting.every((each) => meansOther(was, each, passed))
            ? [{ path, line, offset: at, confidence: "possible" }]
            : [];
        });
    });
}

/** Whether one of the first parameters has another type, or has changed places with another. */
function meansOther(old: SymbolFact, current: SymbolFact, count: number): boolean {
  const names = (current.parameters ?? []).map(({ name }) => name);
  return (old.parameters ?? []).slice(0, count).some(({ name, type }, position) => {
    const successor = current.parameters?.[position];
    const isRetyped = Boolean(type && successor?.type && !successor.type.includes(type));
    return isRetyped || (successor?.name !== name && names.includes(name));
  });
}

function arityIn({ signature, name, parameters }: SymbolFact, hasReceiver: boolean): Arity {
  const texts = parameterTexts(signature, name);
  const written = (parameters ?? []).map((parameter) => {
    const bare = parameter.name.replace(/^\W+/, "");
    return {
      name: bare,
      text:
        texts.find((each) =>
          each
            .split(/[^\p{L}\p{N}_$]+/u)
            .slice(0, 8)
            .includes(bare),
        ) ?? "",
    };
  });
  const own = written.filter(
    ({ text }, position) =>
      !(position === 0 && hasReceiver && /^(?:(?:&(?:'\w+ )?)?(?:mut )?self|cls)\b|^this\b/.test(text)),
  );
  const isOpen = ({ text }: { text: string }): boolean =>
    /^[*&]{1,2}\w+(?:\s*:|$)|\.\.\.|^(?:params|vararg) /.test(text);
  const required = own.filter((each) => !isOpen(each) && !/=(?!>)|^\w+\?/.test(each.text));
  return {
    names: own.map((each) => each.name),
    required: required.length,
    isOpen: own.some(isOpen) || texts.includes("..."),
  };
}

function parameterTexts(signature: string, name: string): string[] {
  const text = new CodeText(signature, []);
  const args = text.steps([name]).find((step) => step.args)?.args ?? text.steps(null).find((step) => step.args)?.args;
  return (args ?? []).map((arg) => text.slice(arg).replace(/\s+/g, " "));
}
