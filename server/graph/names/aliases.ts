import { isDataKind, isTypeKind } from "../../syntax/facts.ts";
import { bareName } from "../../syntax/names.ts";
import type { Definition, SourceFile } from "../sources.ts";
import type { Evaluator } from "../types/evaluator.ts";
import { importersOf } from "./modules.ts";

/** Another name for a symbol. Unless it is passed on, it holds in one file only. */
interface Alias {
  name: string;
  only?: SourceFile;
}

const MAX_ALIASES = 5000;

/** The names that imports, exports and constants may have given a symbol. Whether they did is for resolution to say. */
export function aliasesOf({ file, symbol }: Definition, { sources }: Evaluator): Alias[] {
  const aliases: Alias[] = [];
  const seen = new Set<string>();

  const add = (name: string, where: SourceFile, isPassedOn: boolean): void => {
    const isDefault = name === "default";
    const key = isPassedOn && !isDefault ? name : `${name} ${where.path}`;
    if (seen.size === seen.add(key).size || seen.size > MAX_ALIASES) return;
    if (isDefault) followDefault(where);
    else aliases.push(isPassedOn ? { name } : { name, only: where });
    if (!isDefault)
      for (const other of isPassedOn ? sources.having("renames", name, file) : [where]) follow(name, other);
  };

  const follow = (name: string, where: SourceFile): void => {
    const { imports, exports, symbols } = where.outline;
    for (const { module, name: taken, alias, reexport } of imports) {
      if (alias && alias !== name && (taken ?? bareName(module)) === name) {
        add(alias, where, reexport || Boolean(where.rules.transitiveImports));
      }
    }
    for (const fact of exports) if (lastName(fact.expression) === name) add(fact.name, where, true);
    // To read a copy of a value is no use of the original.
    for (const other of isDataKind(symbol.kind) ? [] : symbols) {
      if (!other.parameters && other.value && lastName(other.value.expression) === name) add(other.name, where, true);
    }
  };

  const followDefault = (exporter: SourceFile): void => {
    for (const importer of importersOf(exporter, sources)) {
      for (const { module, name, alias, reexport } of importer.outline.imports) {
        const takesWhole = name === "default" || name === null || (name === "*" && reexport);
        if (takesWhole && sources.moduleFiles(module, importer).includes(exporter))
          add(alias ?? "default", importer, reexport);
      }
    }
  };

  add(symbol.name, file, true);
  // `new self()` and `cls()`.
  if (isTypeKind(symbol.kind)) for (const name of file.rules.self ?? []) aliases.push({ name, only: file });
  return aliases;
}

function lastName(expression: string): string {
  return expression.slice(expression.lastIndexOf(".") + 1);
}
