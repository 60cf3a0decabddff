import type { NameUse } from "../../graph/uses/name-use.ts";
import { hasModifier } from "../../languages/language.ts";
import { languageById } from "../../languages/registry.ts";
import { type Arguments, type SymbolFact, takesCount } from "../../syntax/facts.ts";
import type { Navigation } from "../navigation.ts";
import type { Diff } from "./git-diff.ts";
import type { StaleUse } from "./old-names.ts";

/** Calls that fitted before. One that still fits by its count is in doubt if what it passes now means something else. */
export function staleCalls(
  navigation: Navigation,
  diff: Diff,
  home: string,
  lost: SymbolFact[],
  news: SymbolFact[],
): StaleUse[] {
  const { code, graph } = navigation;
  const [old] = lost;
  if (!old) return [];
  const isConstructor = old.kind === "constructor";
  const name = isConstructor ? (old.parent ?? old.name) : old.name;
  const rules = languageById(code.file(home)?.language ?? null)?.rules;
  const isMeant = ({ targets }: NameUse): boolean =>
    targets.some(
      ({ path, symbol }) =>
        path === home &&
        (isConstructor
          ? symbol.name === name
          : news.some(({ start, name }) => symbol.start === start && symbol.name === name)),
    );
  /** Without the parameter that stands for what is before the dot. */
  const asCalled = (symbol: SymbolFact, hasReceiver: boolean): SymbolFact => {
    const [first, ...rest] = symbol.parameters ?? [];
    const takesReceiver =
      rules && first && (rules.self?.includes(first.name) || hasModifier(rules, symbol, "extension"));
    return takesReceiver && (hasReceiver || isConstructor) ? { ...symbol, parameters: rest } : symbol;
  };
  const uses: StaleUse[] = [];
  for (const { path } of code.filesWith("calls", name)) {
    if (!graph.budget.allowsMore()) break;
    const hunks = diff.files.find((file) => file.path === path)?.hunks ?? [];
    for (const { reference } of graph.usesOfName(path, name).filter(isMeant)) {
      const { at: offset, line, receiver, arguments: given } = reference;
      if (!given) continue;
      const fitting = (symbols: SymbolFact[]): SymbolFact[] =>
        symbols.map((each) => asCalled(each, receiver !== null)).filter((each) => takes(each, given));
      const [was] = fitting(lost);
      if (!was) continue;
      const candidates = fitting(news);
      const passed = given.count - (given.labels?.length ?? 0);
      // Its arguments may be on the lines below.
      const wasEdited = hunks.some((hunk) => hunk.line <= line + given.count && line < hunk.line + hunk.added);
      if (candidates.length === 0)
        uses.push({ path, line, offset, confidence: rules?.takesAnyCount ? "possible" : "resolved" });
      else if (!wasEdited && candidates.every((each) => meansOther(was, each, passed)))
        uses.push({ path, line, offset, confidence: "possible" });
    }
  }
  return uses;
}

function takes(symbol: SymbolFact, { count, labels = [] }: Arguments): boolean {
  const isNamed = (label: string): boolean =>
    symbol.parameters?.some(({ name, label: own }) => (own ?? name.replace(/^\W/, "")) === label) ?? false;
  return takesCount(symbol, count) && (Boolean(symbol.isVariadic) || labels.every(isNamed));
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
