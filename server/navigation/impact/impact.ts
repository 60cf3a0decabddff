import { existsSync } from "node:fs";
import { companionsOf } from "../../history/co-change.ts";
import { sourceTypeOf } from "../../indexing/classify.ts";
import { detectLanguage, isKeywordLanguage } from "../../languages/detect.ts";
import { nameRulesOf } from "../../languages/registry.ts";
import { BrainError } from "../../platform/errors.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { Breakage, ImpactedTestFile, ImpactNode, ImpactReply } from "../../protocol/relations.ts";
import type { RouteRow } from "../../protocol/routes.ts";
import { clip } from "../../render/budget.ts";
import { counted } from "../../render/rows.ts";
import { IN_HAND, type LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import { findFile } from "../files/find-file.ts";
import { allSymbolsIn, type Navigation, withBudget } from "../navigation.ts";
import { routeRow } from "../routes.ts";
import { qualifiedName, remarksOn, type SymbolName } from "../symbols/find-symbol.ts";
import { findTarget } from "../symbols/find-target.ts";
import { membersOf } from "../symbols/members.ts";
import { mentionsOf } from "../uses/mentions.ts";
import { unfollowedIn } from "../uses/unfollowed.ts";
import { warningsFor } from "../uses/uses.ts";
import { breakageOf, changedDefinitions } from "./breakage.ts";
import { traceChanges, traceOldName } from "./changes.ts";
import { type ChangedFile, type Diff, readDiff, WHOLE_FILE } from "./git-diff.ts";
import { type ImpactLimits, ImpactSearch } from "./impact-search.ts";

interface ImpactRequest extends Partial<SymbolName>, ImpactLimits {
  /** The branch or commit that the diff starts from; see `readDiff`. */
  base?: string | undefined;
  /** Follows only this definition of the diff, which removed or renamed it. */
  gone?: { file: string; name: string };
}

/** See `COST`. */
const WORK_ON_BREAKAGE = 4_000_000;
const MAX_USES = 1000;
const MAX_MENTIONS = 50;

/** What depends on a symbol (for a type, on any member too); else on all of a file; else on the git diff. */
export async function impact(navigation: Navigation, request: ImpactRequest): Promise<ImpactReply> {
  const { symbol, file, base, gone } = request;
  if (base !== undefined && (symbol ?? file) !== undefined) {
    throw new BrainError("invalid", "A base is for the git diff. Give it without a symbol or a file.");
  }
  const search = new ImpactSearch(navigation, request);
  const replyFor = async (subject: string, untraced: string[], breakages: Breakage[] = []): Promise<ImpactReply> => {
    const testFiles = await navigation.inSlices(search.run());
    const { nodes } = search;
    const truncated = search.truncated || (symbol === undefined && navigation.graph.budget.isCut);
    const total = Math.max(testFiles.length, countTestFiles(navigation, testFiles));
    const routes = routesReaching(navigation, nodes);
    return {
      subject,
      broken: breakages.filter(({ uses }) => uses.length > 0),
      cleared: breakages.filter(({ uses, change }) => uses.length === 0 && change !== "parameters"),
      nodes,
      routes,
      test_files: testFiles,
      total_test_files: total,
      untraced_files: untraced,
      truncated,
    };
  };

  if (symbol !== undefined) {
    const located = findTarget(navigation, { ...request, symbol });
    search.changeSymbol(located, isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located));
    const uses = await navigation.inSlices(navigation.graph.usesInSteps(located, MAX_USES, MAX_MENTIONS));
    const mentions = mentionsOf(navigation, located, uses, MAX_MENTIONS);
    const warnings = [
      ...(warningsFor(navigation, located, uses).warnings ?? []),
      ...remarksOn(navigation, { ...request, symbol }, located),
      ...unfollowedIn(navigation, [located.path]),
    ];
    return {
      ...(await replyFor(qualifiedName(located.symbol), [])),
      ...mentions,
      ...(warnings.length > 0 && { warnings }),
    };
  }
  const diff =
    file === undefined
      ? await readDiff(navigation.paths, navigation.folders, base)
      : rewriteOf(findFile(navigation, file).path);
  // A diff says nothing about another text than the one that it was taken of.
  const byPending = groupBy(diff.files, ({ path }) => file === undefined && navigation.isPending?.(path) === true);
  const current = byPending.get(false) ?? [];
  const untraced = (byPending.get(true) ?? []).map(({ path }) => path);
  const parsed = current.filter(({ path }) => isCode(navigation, path) && (!gone || path === gone.file));
  const definitions = await changedDefinitions(withBudget(navigation, WORK_ON_BREAKAGE), parsed, diff);
  if (gone) {
    for (const definition of definitions.filter(({ symbol }) => symbol === gone.name)) {
      traceOldName(navigation, search, definition);
      const successor = allSymbolsIn(navigation, gone.file).find(
        (each) => qualifiedName(each.symbol) === definition.now,
      );
      if (successor) search.changeSymbol(successor);
    }
    return replyFor(gone.name, []);
  }
  for (const changed of current) {
    const own = definitions.filter(({ file }) => file === changed.path);
    if (!traceChanges(navigation, search, changed, own)) untraced.push(changed.path);
  }
  const breakages = definitions.map((definition) => breakageOf(navigation, definition));
  const reply = await replyFor(diff.description, untraced, breakages);
  const { root } = navigation.paths;
  const changedPaths = diff.files.map(({ path }) => path);
  const wantsHistory = file === undefined && changedPaths.length > 0 && !navigation.code.needs?.isLacking;
  const companions = wantsHistory && root && (await companionsOf(root, changedPaths));
  return { ...reply, ...companions, ...diffWarnings(navigation, diff, parsed) };
}

function diffWarnings(
  navigation: Navigation,
  { withoutBase = [] }: Diff,
  files: ChangedFile[],
): Pick<ImpactReply, "warnings"> {
  const warnings = withoutBase.map(
    (folder) => `The repository at ${folder} lacks that base, so only its uncommitted changes count.`,
  );
  warnings.push(
    ...unfollowedIn(
      navigation,
      files.map(({ path }) => path),
    ),
  );
  const paths = files.flatMap(({ path, skippedFilter }) => (skippedFilter ? path : []));
  const cause = "Brain runs none of git's clean filters, so what one would have undone counts as changed";
  if (paths.length > 0) warnings.push(`${cause} in ${counted(paths.length, "file")}: ${clip(paths.join(", "), 200)}`);
  return warnings.length > 0 ? { warnings } : {};
}

/** A file that the diff deleted is known by its name alone. One that the index leaves out has lost no definition. */
function isCode({ files, paths }: Navigation, path: string): boolean {
  const language =
    files.indexed.get(path)?.language ?? (existsSync(paths.absolute(path)) ? null : detectLanguage(path, ""));
  return language !== null && (nameRulesOf(language) !== undefined || isKeywordLanguage(language));
}

export function routesReaching(navigation: Navigation, nodes: ImpactNode[]): RouteRow[] {
  const places = new Set(nodes.flatMap(({ file, symbol }) => (symbol ? `${symbol.line}:${file}` : [])));
  const isAffected = ({ path, symbol }: LocatedSymbol): boolean => places.has(`${symbol.nameLine}:${path}`);
  const { graph } = navigation;
  if (!nodes.some(({ file, symbol }) => symbol && graph.mayBeRouted(file, symbol))) return [];
  return graph.routes.filter(({ handler }) => handler && isAffected(handler)).map(routeRow);
}

function rewriteOf(path: string): Diff {
  return { description: path, files: [{ path, hunks: [WHOLE_FILE] }] };
}

/** The size of the suite: the files with tests, in the languages of those that were found. One that is unread is judged by its path. */
function countTestFiles({ code, files }: Navigation, found: ImpactedTestFile[]): number {
  const languages = new Set(found.map(({ file }) => files.indexed.get(file)?.language));
  const unread = [...(code.needs?.unreadPaths() ?? [])].filter((path) => {
    const language = detectLanguage(path, "");
    return languages.has(language) && sourceTypeOf(path, language) === "test";
  });
  return unread.length + code.filesWith("tests", "", IN_HAND).filter(({ language }) => languages.has(language)).length;
}
