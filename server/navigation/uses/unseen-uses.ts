// The ways in which a definition may be used although no line refers to it.

import { posix } from "node:path";
import { NO_USES } from "../../graph/uses/sites.ts";
import { hasPrivateModifier, isPrivate, isRegistered } from "../../languages/conventions.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isDataKind, isTypeKind } from "../../syntax/facts.ts";
import { isTestFile, type Navigation } from "../navigation.ts";
import type { Declared } from "./declarations.ts";
import { mentionsOf } from "./mentions.ts";

export const MAX_MENTIONS = 1000;
/** `visit_Name`, `_format_a` and `onClick` may be put together from a string. */
const COMPUTED_NAME = /^(_*[a-z]+)(?:_|(?=[A-Z]))/;
/** What follows a name of which only one member is taken. */
const MEMBER_ACCESS = /^\s*(?:\??\.|::?)\s*[\p{L}_$<{]/u;

/** Whether something outside the project's code starts it: a program's launcher, a test runner or a framework. */
export function isEntryPoint(navigation: Navigation, declared: Declared): boolean {
  const { language, symbol } = declared;
  const conventions = conventionsOf(language);
  if (symbol.isTest || conventions.entryPoints?.test(symbol.name) || isRegistered(declared, conventions)) return true;
  return navigation.graph.routesTo(declared).length > 0;
}

/** Whether its declaration alone shows that it may be used without being named. */
export function isUsedByConvention(declared: Declared): boolean {
  const { language, symbol, isMinor } = declared;
  const isOperatorOrBlank = /^\W|^_$/.test(symbol.name);
  if (isOperatorOrBlank || symbol.isBodiless || symbol.kind === "constructor" || symbol.kind === "module") return true;
  // The compiler adds it to a field, so there is nothing to delete.
  if (isMinor && symbol.kind === "method") return true;
  return isPartOfRecord(declared) || conventionsOf(language).isUsedUnnamed?.(declared) === true;
}

/** The members of records, enums and object literals are serialised, iterated over, filled by position and handed on. */
function isPartOfRecord({ language, symbol, owner }: Declared): boolean {
  // What holds it has no name, and so is only there to be handed on.
  if (!owner) return symbol.kind === "field" || (symbol.kind === "method" && symbol.parent === null);
  if (isDataKind(owner.symbol.kind)) return true;
  if (!isDataKind(symbol.kind)) return false;
  if (!isTypeKind(owner.symbol.kind) || owner.symbol.kind === "enum" || !hasPrivateModifier(symbol)) return true;
  return symbol.kind === "field" && isRegistered(owner, conventionsOf(language));
}

/** Whether other code shows that it may be. This costs the most, so it is asked last. */
export function isReachedUnseen(navigation: Navigation, declared: Declared): boolean {
  const { graph } = navigation;
  if (isImported(navigation, declared) || isInModuleUsedWhole(navigation, declared)) return true;
  if (!isCallableKind(declared.symbol.kind) && declared.symbol.kind !== "property") return false;
  return (
    graph.isCalledImplicitly(declared) ||
    graph.overridden(declared).length > 0 ||
    graph.overrides(declared).length > 0 ||
    isOfConfiguredType(navigation, declared) ||
    mayHaveComputedName(navigation, declared)
  );
}

function isImported(navigation: Navigation, { path, symbol }: LocatedSymbol): boolean {
  const { code, graph } = navigation;
  return code
    .filesWith("loads", symbol.name)
    .filter((file) => !isTestFile(navigation, file.path))
    .some((file) =>
      code
        .outline(file)
        .imports.some((fact) => fact.name === symbol.name && graph.filesImportedBy(file.path, fact).includes(path)),
    );
}

/** A module that is indexed, iterated over or handed on may give up any of its members. */
function isInModuleUsedWhole(navigation: Navigation, declared: Declared): boolean {
  const { code, graph } = navigation;
  const { path, language, symbol } = declared;
  const { isExported, folderModule } = conventionsOf(language);
  if (symbol.parent !== null || isExported?.(declared) === false) return false;
  const { dir, name: stem } = posix.parse(path);
  const moduleName = stem === folderModule ? posix.basename(dir) : stem;
  // A class that is named after its file is imported as that file's module would be.
  const isNameTaken = code.symbolsOf(path).some(({ name }) => name === moduleName);
  return graph.importers(path).some((importer) => {
    const file = code.file(importer);
    if (!file) return false;
    return code.outline(file).imports.some((fact) => {
      const { name, alias, reexport } = fact;
      const bindsModule = name === null || (name === moduleName && !isNameTaken);
      if (!bindsModule || alias === null || !graph.filesImportedBy(importer, fact).includes(path)) return false;
      const users = reexport ? code.filesWith("refers", alias) : [file];
      return users.some((user) => !isTestFile(navigation, user.path) && usesWhole(navigation, user, alias));
    });
  });
}

function usesWhole({ code }: Navigation, file: CodeFile, name: string): boolean {
  const text = code.textOf(file.path) ?? "";
  return code
    .usage(file)
    .references.some(
      (reference) =>
        reference.name === name &&
        reference.kind === "read" &&
        reference.receiver === null &&
        !MEMBER_ACCESS.test(text.slice(reference.at + name.length)),
    );
}

/** A class that settings name in a string is loaded by a framework, which calls what it likes. */
function isOfConfiguredType(navigation: Navigation, member: LocatedSymbol): boolean {
  const { graph } = navigation;
  if (isPrivate(member.symbol, conventionsOf(member.language))) return false;
  const isConfigured = (type: LocatedSymbol): boolean =>
    mentionsOf(navigation, type, NO_USES, MAX_MENTIONS).mentions.some(
      ({ file, kind, text }) =>
        (kind === "string" || kind === "text") &&
        text.includes(`.${type.symbol.name}`) &&
        !isTestFile(navigation, file),
    );
  return graph.owners(member).some((owner) => [owner, ...graph.subtypes(owner)].some(isConfigured));
}

function mayHaveComputedName({ code, graph }: Navigation, located: LocatedSymbol): boolean {
  const stem = COMPUTED_NAME.exec(located.symbol.name)?.[1];
  if (stem === undefined) return false;
  const computes = new RegExp(`["'\`:]${stem}_?(?:["'\`]\\s*[+.]|%s|[$#]?\\{)`);
  const owners = [located, ...graph.owners(located).flatMap((owner) => graph.supertypes(owner))];
  return owners.some((owner) => computes.test(code.textOf(owner.path) ?? ""));
}
