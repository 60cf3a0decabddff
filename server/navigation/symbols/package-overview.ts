import { posix } from "node:path";
import type { UseSite } from "../../graph/uses/sites.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { Declaration, PackageFile } from "../../packages/package-reader.ts";
import type { Confidence, OverviewReply, Use } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCall, isCallableKind, type SymbolFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { FileText, type TextReader, textReader } from "../files/file-text.ts";
import { type Navigation, symbolsIn } from "../navigation.ts";
import { mostUsefulFirst, onePerLine, usesOf, withAccess } from "../uses/uses.ts";
import type { Naming } from "./imported-names.ts";
import { MAX_MEMBERS, NO_MENTIONS, type OverviewRequest } from "./overview.ts";
import { rowOf } from "./rows.ts";
import { implementation } from "./symbols.ts";

export interface PackageUse extends Naming {
  confidence: Confidence;
}

/** A package's symbol, in the form of one of the project's. Its uses in tests are listed with the others. */
export function packageOverview(
  navigation: Navigation,
  { file, symbols }: Declaration,
  uses: PackageUse[],
  { limit, parts, access }: OverviewRequest,
): OverviewReply {
  const source = new FileText(file.text, file.textStart ?? 0);
  const path = navigation.paths.stored(file.path);
  const locate = (symbol: SymbolFact): LocatedSymbol => ({ path, language: file.language, symbol });
  const isCompanion = (each: SymbolFact): boolean =>
    conventionsOf(file.language).isCompanion?.(each, file.text.slice(each.leadStart, each.start)) === true;
  const symbol = symbols.find((each) => !isCompanion(each)) ?? symbols[0] ?? wholeFile(file, source);
  const owner = symbols.length > 0 ? symbol.name : null;
  const members = file.outline.symbols.filter(
    ({ parent, scope }) => parent === owner && !scope && !isCallableKind(symbol.kind),
  );
  const others = symbols.filter((other) => other !== symbol);

  const cut: string[] = [];
  const limited = <Item>(name: string, items: Item[], most = limit): Item[] => {
    if (items.length > most) cut.push(name);
    return items.slice(0, most);
  };
  const textOf = textReader(navigation);
  const references = uses.filter(({ reference }) => reference);
  // An import is worth a line only where nothing else shows that the name is used.
  const shown = references.length > 0 ? references : uses;
  const sites = (parts?.includes("callers") ?? true) ? shown.map((use) => siteOf(navigation, use, textOf)) : [];
  const listed = (name: string, areCalls: boolean): Use[] => {
    const wanted = withAccess(sites, access).filter((site) => (site.access === "call") === areCalls);
    return usesOf(navigation, limited(name, onePerLine(mostUsefulFirst(navigation, wanted))), textOf);
  };
  return {
    ...implementation(navigation, locate(symbol), source),
    package: file.module.packageOf(file.path),
    members: limited("members", members, MAX_MEMBERS).map((member) => rowOf(navigation, locate(member))),
    ...(others.length > 0 && {
      other_definitions: limited("also defined", others).map(({ nameLine, start }) => ({
        file: path,
        line: nameLine,
        text: source.excerptAt(start),
      })),
    }),
    callers: listed("callers", true),
    references: listed("references", false),
    ...{ bases: [], derived: [], callees: [], tests: [], routes: [], ...NO_MENTIONS },
    cut,
    ...(parts && { parts }),
    ...(access && { access }),
  };
}

function siteOf(navigation: Navigation, use: PackageUse, textOf: TextReader): UseSite {
  const { file, line, reference, confidence } = use;
  const offset = reference?.at ?? textOf(file.path).startOf(line);
  const enclosing = symbolsIn(navigation, file.path).findLast(({ symbol }) => contains(symbol, offset)) ?? null;
  const access = reference && isCall(reference) ? "call" : reference?.kind === "write" ? "write" : "read";
  return { path: file.path, line, offset, enclosing, confidence, likelihood: 1, access };
}

function wholeFile({ module, text }: PackageFile, source: FileText): SymbolFact {
  const name = posix.basename(module.path);
  return {
    ...{ name, kind: "module", signature: name, parent: null, enclosing: null, namespace: null },
    ...{ parameters: null, returnType: null, doc: null },
    ...{ start: 0, end: text.trimEnd().length, leadStart: 0, startLine: 1, nameLine: 1, endLine: source.lineCount },
  };
}
