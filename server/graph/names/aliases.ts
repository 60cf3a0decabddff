import { isDataKind, isTypeKind, WHOLE_MODULE } from "../../syntax/facts.ts";
import { bareName } from "../../syntax/names.ts";
import { namesIn } from "../../syntax/trees.ts";
import { importersOf } from "../files/imports.ts";
import type { Definition, SourceFile } from "../files/source-files.ts";
import type { Evaluator } from "../types/evaluator.ts";

/** Another name for a symbol. Unless it is passed on, it holds in one file only. */
interface Alias {
  name: string;
  only?: SourceFile;
}

/** The names that imports, exports and constants may have given a symbol. Whether they did is for resolution to say. */
export function aliasesOf({ file, symbol }: Definition, { sources }: Evaluator): Alias[] {
  const aliases: Alias[] = [];
  const seen = new Set<string>();

  const add = (name: string, where: SourceFile, isPassedOn: boolean): void => {
    const isDefault = name === WHOLE_MODULE;
    const key = isPassedOn && !isDefault ? name : `${name} ${where.path}`;
    if (seen.has(key)) return;
    seen.add(key);
    if (isDefault) followDefault(where);
    else aliases.push(isPassedOn ? { name } : { name, only: where });
    if (!isDefault)
      for (const other of isPassedOn ? sources.having("renames", name, file) : [where]) follow(name, other);
  };

  const follow = (name: string, where: SourceFile): void => {
    const { imports, exports, symbols } = where.outline;
    for (const { module, name: taken, alias, reexport } of imports) {
      if (alias && alias !== name && (taken ?? bareName(module)) === name) {
        add(alias, where, reexport || Boolean(where.rules.modules?.isTransitive));
      }
    }
    for (const fact of exports) if (namesIn(fact.expression).at(-1) === name) add(fact.name, where, true);
    // To read a copy of a value is no use of the original.
    for (const other of isDataKind(symbol.kind) ? [] : symbols) {
      const isCopy = !other.parameters && other.values?.some(({ expression }) => namesIn(expression).at(-1) === name);
      if (isCopy) add(other.name, where, true);
    }
  };

  const followDefault = (exporter: SourceFile): void => {
    for (const importer of importersOf(exporter, sources)) {
      for (const { module, name, alias, reexport } of importer.outline.imports) {
        const takesWhole = name === WHOLE_MODULE || name === null || (name === "*" && reexport);
        if (takesWhole && sources.moduleFiles(module, importer).includes(exporter))
          add(alias ?? WHOLE_MODULE, importer, reexport);
      }
    }
  };

  add(symbol.name, file, true);
  if (symbol.alias) aliases.push({ name: symbol.alias });
  if (symbol.name === WHOLE_MODULE) aliases.push({ name: symbol.name });
  // `new self()` and `cls()`.
  if (isTypeKind(symbol.kind)) for (const name of file.rules.self ?? []) aliases.push({ name, only: file });
  return aliases;
}
