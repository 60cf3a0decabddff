import type { UseSite } from "../../graph/uses/sites.ts";
import { MIGRATIONS_FOLDER, VENDORED_FOLDER } from "../../indexing/classify.ts";
import { isPrivate } from "../../languages/conventions.ts";
import { conventionsOf, languageById } from "../../languages/registry.ts";
import type { Steps } from "../../platform/steps.ts";
import type { UnusedReply } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import type { CheckoutFile } from "../checkout-index.ts";
import { fileText } from "../files/file-text.ts";
import { findFile } from "../files/find-file.ts";
import { filesUnder } from "../files/path-filter.ts";
import { isTestFile, type Navigation, testAt, withBudget } from "../navigation.ts";
import { rowOf } from "../symbols/rows.ts";
import { type Declared, declaredIn, surroundingsOf } from "./declarations.ts";
import { mentionsOf } from "./mentions.ts";
import { isTestHelper } from "./tests.ts";
import { isEntryPoint, isReachedUnseen, isUsedByConvention, MAX_MENTIONS } from "./unseen-uses.ts";

type Use = "used" | "only by tests" | "unused";
type List = "unused" | "only_tests" | "public_api";

/** See `COST`. */
const WORK = 12_000_000;
/** A few uses nearly always settle it; only a symbol that has none outside tests is searched for in full. */
const EFFORTS = [4, 1000];
const MEMBER_EFFORT = 100;

/** The symbols that nothing uses or mentions. Whatever may be used in a way that cannot be seen is left out. */
export function* unused(
  navigation: Navigation,
  { path, limit }: { path?: string | undefined; limit: number },
): Steps<UnusedReply> {
  const within = filesUnder(navigation, path);
  if (within.length === 0 && path !== undefined) findFile(navigation, path);
  const sources = within.filter((file) => isOwnCode(navigation, file));
  const paths = sources.flatMap((file) => (languageById(file.language) ? file.path : [])).sort();
  const lists: Record<List, LocatedSymbol[]> = { unused: [], only_tests: [], public_api: [] };
  const limited = withBudget(navigation, WORK);
  let checked = 0;
  for (const file of paths) {
    if (!limited.graph.budget.allowsMore()) break;
    const before = navigation.code.file(file)?.id;
    const listed = yield* listedIn(limited, file);
    // The symbols of a text that has been replaced all seem unused.
    if (navigation.code.file(file)?.id !== before) continue;
    for (const [declared, list] of listed) lists[list].push(declared);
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

/** Code that the project's authors would delete if nothing used it. */
function isOwnCode(navigation: Navigation, { path, language, sourceType, generated }: CheckoutFile): boolean {
  if (sourceType !== "code" || generated || isTestFile(navigation, path)) return false;
  return ![VENDORED_FOLDER, MIGRATIONS_FOLDER, conventionsOf(language).toolFiles].some((place) => place?.test(path));
}

function* listedIn(navigation: Navigation, path: string): Steps<Map<Declared, List>> {
  const all = declaredIn(navigation, path);
  const listed = new Map<Declared, List>();
  for (const declared of all) {
    const { start } = declared.symbol;
    const listsOfOwners = [...listed].flatMap(([{ symbol }, list]) => (contains(symbol, start) ? list : []));
    // A type speaks for its members, unless it may stay and they may not.
    if (listsOfOwners.includes("unused") || testAt(navigation, path, start) || isTestHelper(navigation, declared))
      continue;
    const list = yield* listFor(navigation, declared, all);
    if (list && !listsOfOwners.includes(list)) listed.set(declared, list);
  }
  return listed;
}

function* listFor(navigation: Navigation, declared: Declared, all: Declared[]): Steps<List | undefined> {
  const { path, language, symbol } = declared;
  if (isUsedByConvention(declared) || isEntryPoint(navigation, declared)) return undefined;
  const ownUse = yield* useOf(navigation, declared, symbol);
  if (ownUse === "used") return undefined;
  const members = isTypeKind(symbol.kind)
    ? all.filter((other) => other !== declared && contains(symbol, other.symbol.start))
    : [];
  const uses: Use[] = [ownUse];
  for (const member of members) uses.push(yield* useThrough(navigation, member, symbol));
  if (uses.includes("used") || isReachedUnseen(navigation, declared)) return undefined;

  const isTested = uses.includes("only by tests");
  const conventions = conventionsOf(language);
  const isPublic =
    !isPrivate(symbol, conventions) && (conventions.isOffered?.(declared, surroundingsOf(navigation, path)) ?? true);
  // That a library's own tests are all that use its interface is no news.
  if (isPublic) return isTested ? undefined : "public_api";
  return isTested ? "only_tests" : "unused";
}

/** The use that a type has through one member. */
function* useThrough(navigation: Navigation, member: Declared, type: SymbolFact): Steps<Use> {
  if (isEntryPoint(navigation, member)) return "used";
  if (conventionsOf(member.language).isExtension?.(member)) return yield* useOf(navigation, member, type);
  // A value of a type that nothing names is hardly the unknown receiver of a call, so only certain uses count.
  const { calls, references } = yield* navigation.graph.usesInSteps(member, MEMBER_EFFORT);
  const sites = [...calls, ...references].filter(
    ({ path, offset, confidence }) => confidence === "resolved" && !(path === member.path && contains(type, offset)),
  );
  if (sites.length === 0) return "unused";
  return sites.every((site) => isInTest(navigation, site)) ? "only by tests" : "used";
}

/** What stands in `own`, which is the symbol or its type, does not count. */
function* useOf(navigation: Navigation, located: LocatedSymbol, own: SymbolFact): Steps<Use> {
  const { path } = located;
  const isOwn = (site: UseSite): boolean => site.path === path && contains(own, site.offset);
  for (const effort of EFFORTS) {
    const uses = yield* navigation.graph.usesInSteps(located, effort);
    const sites = [...uses.calls, ...uses.references].filter((site) => !isOwn(site));
    if (sites.some((site) => !isInTest(navigation, site))) return "used";
    if (uses.truncated) continue;
    const { mentions, mentions_truncated } = mentionsOf(navigation, located, uses, MAX_MENTIONS);
    const leadLine = fileText(navigation, path).lineAt(own.leadStart);
    const others = mentions.filter(({ file, line }) => file !== path || line < leadLine || line > own.endLine);
    if (mentions_truncated || others.some(({ file }) => !isTestFile(navigation, file))) return "used";
    return sites.length + others.length > 0 ? "only by tests" : "unused";
  }
  return "used";
}

function isInTest(navigation: Navigation, { path, offset, enclosing }: UseSite): boolean {
  if (isTestFile(navigation, path) || testAt(navigation, path, offset)) return true;
  return enclosing !== null && isTestHelper(navigation, enclosing);
}
