import type { ImplementationReply, SymbolsReply, VariablesReply } from "../../protocol/navigation.ts";
import type { SymbolKind } from "../../protocol/symbols.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { contains } from "../../syntax/offsets.ts";
import { unicodeForms } from "../../text/unicode-forms.ts";
import type { CheckoutFile } from "../checkout-index.ts";
import { fileText, textReader } from "../files/file-text.ts";
import { findFile } from "../files/find-file.ts";
import { filesMatching, filesUnder } from "../files/path-filter.ts";
import { allSymbolsIn, type Navigation, symbolsIn } from "../navigation.ts";
import { detailsOf, notedFile, rowOf } from "./rows.ts";

interface SymbolsRequest {
  kind?: SymbolKind | undefined;
  file?: string | undefined;
  limit: number;
}

/** More than this before a definition on its line is other code, not its lead. */
const MAX_LEAD_IN = 120;

/** By path and position. `file` is exactly one file, and `path` a folder. */
export function listSymbols(
  navigation: Navigation,
  { kind, file, path, limit }: SymbolsRequest & { path?: string | undefined },
): SymbolsReply {
  const { code } = navigation;
  if (file === undefined && path === undefined) {
    return replyOf(navigation, code.listSymbols({ kind, limit: limit + 1 }), limit);
  }
  const files = file === undefined ? filesUnder(navigation, path) : [findFile(navigation, file)];
  const found: LocatedSymbol[] = [];
  for (const path of files.map((each) => each.path).sort()) {
    if (found.length > limit) break;
    for (const located of (kind ? allSymbolsIn : symbolsIn)(navigation, path))
      if (!kind || located.symbol.kind === kind) found.push(located);
  }
  return replyOf(navigation, found, limit);
}

/** Names that contain `q` in any case: that very name first, then the closest. `file` is a part of the path. */
export function searchSymbols(
  navigation: Navigation,
  { q, kind, file, limit }: SymbolsRequest & { q: string },
): SymbolsReply {
  const { code } = navigation;
  const files = file === undefined ? undefined : filesMatching(navigation, file);
  const admitted = files && new Set(files.map(({ path }) => path));
  const isWanted = ({ path, symbol }: LocatedSymbol): boolean =>
    (admitted?.has(path) ?? true) && (!kind || symbol.kind === kind);
  const forms = unicodeForms(q);
  const exact = forms
    .flatMap((form) => code.definitionsOf(form, admitted || kind ? undefined : limit + 1))
    .filter(isWanted);
  // The index filters by a part of the path alone, so what it gives is sifted, and more is asked for until it is enough.
  const pathContains = files?.every(({ path }) => path.includes(file ?? "")) ? file : commonStart(files ?? []);
  for (let asked = limit + 1; admitted?.size !== 0; asked *= 8) {
    const given = forms.flatMap((form) => code.searchSymbols(form, { kind, pathContains, limit: asked }));
    const found = [...exact, ...given.filter((located) => !forms.includes(located.symbol.name) && isWanted(located))];
    if (found.length > limit || given.length < asked) return replyOf(navigation, found, limit);
  }
  return replyOf(navigation, [], limit);
}

export function implementation(
  navigation: Navigation,
  located: LocatedSymbol,
  source = fileText(navigation, located.path),
): ImplementationReply {
  const { path, symbol } = located;
  const lineStart = source.startOf(source.lineAt(symbol.leadStart));
  return {
    symbol: symbol.name,
    ...detailsOf(navigation, located, source),
    source: source.text.slice(symbol.start, symbol.end),
    lead: source.text.slice(symbol.leadStart - lineStart > MAX_LEAD_IN ? symbol.leadStart : lineStart, symbol.start),
    file_annotations: notedFile(navigation, path),
  };
}

/** Each name once, where it is first declared. Parameters are in the symbol's details. */
export function variables(navigation: Navigation, located: LocatedSymbol): VariablesReply {
  const { path, symbol } = located;
  const byName = new Map<string, VariablesReply["variables"][number]>();
  for (const { name, kind, typeText: type, scope } of navigation.code.factsOf(path)?.locals ?? []) {
    if (kind !== "variable" || byName.has(name) || !contains(symbol, scope.start) || scope.end > symbol.end) continue;
    byName.set(name, { name, function: symbol.name, type });
  }
  return { count: byName.size, variables: [...byName.values()], symbol: rowOf(navigation, located) };
}

function replyOf(navigation: Navigation, found: LocatedSymbol[], limit: number): SymbolsReply {
  const textOf = textReader(navigation);
  const symbols = found.slice(0, limit).map((located) => detailsOf(navigation, located, textOf(located.path)));
  return { count: symbols.length, symbols, truncated: found.length > limit };
}

/** Up to the last slash that all the paths share; all of the path if there is one. */
function commonStart(files: CheckoutFile[]): string {
  let common = files[0]?.path ?? "";
  for (const { path } of files) {
    while (!path.startsWith(common)) common = common.replace(/[^/]*\/?$/, "");
  }
  return common;
}
