import { isCallableKind } from "../../languages/facts.ts";
import { BrainError } from "../../platform/errors.ts";
import type { ImpactedTestFile, ImpactReply } from "../../protocol/relations.ts";
import { findFile } from "../find-file.ts";
import { findSymbol, qualifiedName, type SymbolName } from "../find-symbol.ts";
import { membersOf } from "../members.ts";
import { mentionsOf } from "../mentions.ts";
import type { Navigation } from "../navigation.ts";
import { warningsFor } from "../uses.ts";
import { traceChanges } from "./changes.ts";
import { type Diff, readDiff, WHOLE_FILE } from "./git-diff.ts";
import { type ImpactLimits, ImpactSearch } from "./impact-search.ts";

interface ImpactRequest extends Partial<SymbolName>, ImpactLimits {
  /** The branch or commit that the diff starts from; see `readDiff`. */
  base?: string | undefined;
}

const MAX_USES = 1000;
const MAX_MENTIONS = 50;

/** What depends on a symbol (for a type, on any member too); else on all of a file; else on the git diff. */
export async function impact(navigation: Navigation, request: ImpactRequest): Promise<ImpactReply> {
  const { symbol, file, base } = request;
  if (base !== undefined && (symbol ?? file) !== undefined) {
    throw new BrainError("invalid", "A base is for the git diff. Give it without a symbol or a file.");
  }
  const search = new ImpactSearch(navigation, request);
  const replyFor = (subject: string, untraced: string[]): ImpactReply => {
    const testFiles = search.run();
    const { nodes, truncated } = search;
    const total = Math.max(testFiles.length, countTestFiles(navigation, testFiles));
    return { subject, nodes, test_files: testFiles, total_test_files: total, untraced_files: untraced, truncated };
  };

  if (symbol !== undefined) {
    const located = findSymbol(navigation, { ...request, symbol });
    search.changeSymbol(located, isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located));
    const mentions = mentionsOf(
      navigation,
      located,
      navigation.graph.uses(located, MAX_USES, MAX_MENTIONS),
      MAX_MENTIONS,
    );
    return { ...replyFor(qualifiedName(located.symbol), []), ...mentions, ...warningsFor(navigation, located) };
  }
  const diff =
    file === undefined ? await readDiff(navigation.paths.root, base) : rewriteOf(findFile(navigation, file).path);
  const untraced: string[] = [];
  for (const changed of diff.files) if (!traceChanges(navigation, search, changed)) untraced.push(changed.path);
  return replyFor(diff.description, untraced);
}

function rewriteOf(path: string): Diff {
  return { description: path, files: [{ path, hunks: [WHOLE_FILE] }] };
}

/** The size of the suite: the files with tests, in the languages of those that were found. */
function countTestFiles({ code, files }: Navigation, found: ImpactedTestFile[]): number {
  const languages = new Set(found.map(({ file }) => files.indexed.get(file)?.language));
  return code.filesWith("tests", "").filter(({ language }) => languages.has(language)).length;
}
