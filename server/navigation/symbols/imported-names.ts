// Where the project's code names something that comes from outside it.

import { memo } from "../../graph/memo.ts";
import { nameRulesOf } from "../../languages/registry.ts";
import type { Ecosystem } from "../../packages/ecosystem.ts";
import { ecosystemOf } from "../../packages/ecosystems.ts";
import {
  boundName,
  expressionPath,
  heldPath,
  importPath,
  type NamePath,
  valuePath,
} from "../../packages/name-paths.ts";
import type { CodeFile } from "../../store/code-index.ts";
import { type ImportFact, isDataKind, isKey, type ReferenceFact, WHOLE_MODULE } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import type { Navigation } from "../navigation.ts";

/** How many variables are followed from a use to its import. */
const MAX_DEPTH = 6;

/** An import of a name, or a reference by it. */
export interface Naming {
  file: CodeFile;
  ecosystem: Ecosystem;
  line: number;
  /** Undefined for an import. */
  reference?: ReferenceFact;
  /** As the code has it: `np.array`. */
  written: NamePath;
  /** From the module that is imported: `numpy.array`. Undefined if it is not known to come from one. */
  origin: NamePath | undefined;
}

/** The imports of a file that lead out of the project. */
export function outsideImports(navigation: Navigation, file: CodeFile): ImportFact[] {
  return navigation.code.outline(file).imports.filter((fact) => leadsOutside(navigation, file, fact));
}

export function importsNamed(navigation: Navigation, file: CodeFile, name: string): Naming[] {
  const ecosystem = ecosystemOf(file.language);
  if (!ecosystem) return [];
  return navigation.code.outline(file).imports.flatMap((fact) => {
    const bound = boundName(ecosystem, fact);
    if (bound === undefined || ![bound, fact.name].includes(name) || !leadsOutside(navigation, file, fact)) return [];
    return { file, ecosystem, line: fact.line, written: [bound], origin: importPath(ecosystem, fact) };
  });
}

/** Those under another name that an import gives it too. */
export function namingsIn(navigation: Navigation, file: CodeFile, name: string): Naming[] {
  const ecosystem = ecosystemOf(file.language);
  if (!ecosystem) return [];
  const imports = importsNamed(navigation, file, name);
  const aliases = imports.flatMap(({ written }) => written);
  const originOf = originFinder(navigation, file, ecosystem);
  const references = navigation.code.usage(file).references.flatMap((reference): Naming[] => {
    const { receiver, at, line } = reference;
    const isNamed = reference.name === name || (receiver === null && aliases.includes(reference.name));
    if (!isNamed || isKey(reference)) return [];
    const written = receiver === null ? [reference.name] : expressionPath(receiver)?.concat(name);
    const origin = written && originOf(written, at, 0);
    // A variable that holds a package's value is the project's own.
    const isVariable = receiver === null && !aliases.includes(reference.name);
    return isVariable ? [] : [{ file, ecosystem, line, reference, written: written ?? [], origin }];
  });
  return [...imports, ...references];
}

/** As a user would write it. */
export function spelled(path: NamePath): string {
  return path.filter((name) => name !== WHOLE_MODULE).join(".");
}

function leadsOutside({ graph }: Navigation, { path }: CodeFile, fact: ImportFact): boolean {
  return !fact.module.startsWith(".") && graph.imported(path, fact) === "library";
}

type OriginFinder = (path: NamePath, at: number, depth: number) => NamePath | undefined;

function originFinder(navigation: Navigation, file: CodeFile, ecosystem: Ecosystem): OriginFinder {
  const { symbols, imports } = navigation.code.outline(file);
  const { locals } = navigation.code.usage(file);
  const { pathStarts, separator } = nameRulesOf(file.language)?.modules ?? {};
  const starts = new Map<string, NamePath | null>();
  const imported = (name: string): NamePath | null => {
    const stated = imports.find((fact) => boundName(ecosystem, fact) === name);
    // Where a path needs no import, it may start with a package's name.
    const startsPath = (): boolean =>
      /^\p{Ll}/u.test(name) && Boolean(navigation.code.textOf(file.path)?.includes(name + separator));
    const implied = { module: name, name: null, alias: name, reexport: false, line: 0 };
    const fact = stated ?? (pathStarts && !pathStarts.includes(name) && startsPath() ? implied : undefined);
    return fact && leadsOutside(navigation, file, fact) ? importPath(ecosystem, fact) : null;
  };
  const originOf: OriginFinder = ([name = "", ...rest], at, depth) => {
    const through = (held: NamePath | undefined, from: number): NamePath | undefined =>
      held && rest.length > 0 && depth < MAX_DEPTH ? originOf([...held, ...rest], from, depth + 1) : undefined;
    const reaching = locals.filter((each) => each.name === name && contains(each.scope, at) && each.reachesFrom <= at);
    const local = reaching.at(-1);
    if (local?.type) return through(valuePath(local.type), local.scope.start - 1);
    if (local) return at < local.replacesUntil ? through(expressionPath(local.value), local.at - 1) : undefined;
    const own = symbols.find(
      (symbol) => symbol.name === name && !symbol.parent && (!symbol.scope || contains(symbol.scope, at)),
    );
    if (own) return isDataKind(own.kind) ? through(heldPath(own), own.start) : undefined;
    return memo(starts, name, () => imported(name))?.concat(rest);
  };
  return originOf;
}
