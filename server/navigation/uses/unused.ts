import { NO_USES } from "../../graph/call-graph.ts";
import { CodeText } from "../../languages/code-text.ts";
import { type Declaration, isOffered, isUsedImplicitly } from "../../languages/implicit-use.ts";
import { languageById } from "../../languages/registry.ts";
import type { UnusedReply } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { fileText } from "../files/file-text.ts";
import { findFile } from "../files/find-file.ts";
import { filesUnder } from "../files/path-filter.ts";
import { allSymbolsIn, isTestFile, type Navigation, testAt } from "../navigation.ts";
import { isPrivate } from "../symbols/members.ts";
import { rowOf } from "../symbols/rows.ts";
import { mentionsOf } from "./mentions.ts";

type Use = "used" | "only by tests" | "unused";

/** Processor time. Other requests wait meanwhile. */
const TIME_LIMIT_MS = 10_000;
/** A few uses nearly always settle it; only a symbol that has none outside tests is searched for in full. */
const EFFORTS = [4, 1000];
const MAX_MENTIONS = 1000;
/** `visit_Name`, `_format_a` and `onClick` may be put together from a string. */
const COMPUTED_NAME = /^(_*[a-z]+)(?:_|(?=[A-Z]))/;

/** The symbols that nothing uses or mentions. Whatever may be used in a way that cannot be seen is left out. */
export function unused(
  navigation: Navigation,
  { path, limit }: { path?: string | undefined; limit: number },
): UnusedReply {
  const within = filesUnder(navigation, path);
  if (within.length === 0 && path !== undefined) findFile(navigation, path);
  const sources = within.filter(
    (file) => file.sourceType === "code" && !file.generated && !isTestFile(navigation, file.path),
  );
  const paths = sources.flatMap((file) => (languageById(file.language) ? file.path : [])).sort();
  const lists: Record<"unused" | "public_api" | "only_tests", LocatedSymbol[]> = {
    unused: [],
    public_api: [],
    only_tests: [],
  };
  const started = process.cpuUsage();
  let checked = 0;
  for (const file of paths) {
    if (process.cpuUsage(started).user > TIME_LIMIT_MS * 1000) break;
    const listed: LocatedSymbol[] = [];
    for (const { located, declaration } of candidatesIn(navigation, file)) {
      // A type that is listed speaks for its members.
      if (listed.some(({ symbol }) => contains(symbol, located.symbol.start))) continue;
      const use = useOf(navigation, located);
      if (use === "used" || isCalledUnseen(navigation, located)) continue;
      const isPublic = !isPrivate(located) && isOffered(declaration, (each) => navigation.code.textOf(each));
      // That a library's own tests are all that use its interface is no news.
      if (isPublic && use === "only by tests") continue;
      lists[isPublic ? "public_api" : use === "unused" ? "unused" : "only_tests"].push(located);
      listed.push(located);
    }
    checked++;
  }
  const rows = (list: LocatedSymbol[]): UnusedReply["unused"] =>
    list
      .slice(0, limit)
      .map((each) => ({ ...rowOf(navigation, each), line_range: [each.symbol.startLine, each.symbol.endLine] }));
  return {
    unused: rows(lists.unused),
    only_tests: rows(lists.only_tests),
    public_api: rows(lists.public_api),
    truncated: Object.values(lists).some(({ length }) => length > limit),
    files_checked: checked,
    files_left: paths.length - checked,
    files_not_parsed: sources.filter(
      ({ path, language }) => !languageById(language) && navigation.code.symbolsOf(path).length > 0,
    ).length,
  };
}

function candidatesIn(navigation: Navigation, path: string): { located: LocatedSymbol; declaration: Declaration }[] {
  const source = fileText(navigation, path);
  const { masked } = new CodeText(source.text, navigation.code.rangesOf(path)?.nonCode ?? []);
  const symbols = navigation.code.symbolsOf(path);
  return allSymbolsIn(navigation, path).flatMap((located) => {
    const { symbol, language } = located;
    if (
      symbol.scope ||
      symbol.isTest ||
      symbol.isImplied ||
      symbol.isBodiless ||
      testAt(navigation, path, symbol.start)
    )
      return [];
    const head = masked.slice(source.startOf(source.lineAt(symbol.leadStart)), source.startOf(symbol.nameLine + 1));
    const declaration = { path, language, symbol, owner: symbols[symbol.enclosing ?? -1], head };
    return isUsedImplicitly(declaration) ? [] : { located, declaration };
  });
}

function useOf(navigation: Navigation, located: LocatedSymbol): Use {
  const { path, symbol } = located;
  const isOwn = (file: string, line: number): boolean =>
    file === path && symbol.startLine <= line && line <= symbol.endLine;
  const isInTest = (file: string, offset: number): boolean =>
    isTestFile(navigation, file) || testAt(navigation, file, offset) !== undefined;
  for (const effort of EFFORTS) {
    const uses = navigation.graph.uses(located, effort);
    const sites = [...uses.calls, ...uses.references].filter((site) => !isOwn(site.path, site.line));
    if (sites.some((site) => !isInTest(site.path, site.offset))) return "used";
    if (uses.truncated) continue;
    const { mentions, mentions_truncated } = mentionsOf(navigation, located, uses, MAX_MENTIONS);
    const leadLine = fileText(navigation, path).lineAt(symbol.leadStart);
    const others = mentions.filter(({ file, line }) => file !== path || line < leadLine || line > symbol.endLine);
    if (mentions_truncated || others.some(({ file }) => !isTestFile(navigation, file))) return "used";
    return sites.length + others.length > 0 ? "only by tests" : "unused";
  }
  return "used";
}

/** Asked last, since these cost the most. */
function isCalledUnseen(navigation: Navigation, located: LocatedSymbol): boolean {
  const { graph, code, routes } = navigation;
  const { path, symbol } = located;
  if (routes.handledAt(navigation, path, -1, located).length > 0) return true;
  const isImported = code
    .filesWith("loads", symbol.name)
    .some(
      (file) =>
        !isTestFile(navigation, file.path) &&
        code
          .outline(file)
          .imports.some((fact) => fact.name === symbol.name && graph.filesImportedBy(file.path, fact).includes(path)),
    );
  if (isImported) return true;
  // Whoever holds the base may list its subclasses.
  if (isTypeKind(symbol.kind))
    return ["python", "ruby"].includes(located.language ?? "") && (symbol.bases?.length ?? 0) > 0;
  if (!isCallableKind(symbol.kind) && symbol.kind !== "property") return false;
  if (graph.isCalledImplicitly(located) || graph.overridden(located).length > 0 || graph.overrides(located).length > 0)
    return true;
  // A class that settings name in a string is loaded by a framework, which calls what it likes.
  const family = isPrivate(located) ? [] : graph.owners(located).flatMap((owner) => [owner, ...graph.subtypes(owner)]);
  const isConfigured = (type: LocatedSymbol): boolean =>
    mentionsOf(navigation, type, NO_USES, MAX_MENTIONS).mentions.some(
      ({ file, kind, text }) =>
        (kind === "string" || kind === "text") &&
        text.includes(`.${type.symbol.name}`) &&
        !isTestFile(navigation, file),
    );
  if (family.some(isConfigured)) return true;
  const stem = COMPUTED_NAME.exec(symbol.name)?.[1];
  const computes = new RegExp(`["'\`:]${stem}_?(?:["'\`]\\s*[+.]|%s|[$#]?\\{)`);
  const owners = [located, ...graph.owners(located).flatMap((owner) => graph.supertypes(owner))];
  return stem !== undefined && owners.some((owner) => computes.test(code.textOf(owner.path) ?? ""));
}
