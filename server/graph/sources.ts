import type { ProjectFiles, Resolution } from "../languages/language.ts";
import { languageById } from "../languages/registry.ts";
import type { CodeFile, CodeIndex, NameRole } from "../store/code-index.ts";
import { memo } from "./memo.ts";
import { type Definition, SourceFile } from "./source-file.ts";

/** The project's files as one version of the index has them. Each question goes to the index once. */
export class Sources implements ProjectFiles {
  /** Counts what is held, in units of about a symbol's memory. */
  weight = 0;
  private readonly byId = new Map<number, SourceFile>();
  private readonly lists = new Map<string, SourceFile[]>();
  private readonly parsed = new Map<unknown, Map<string, { value: unknown }>>();

  constructor(private readonly index: CodeIndex) {}

  of(stored: CodeFile): SourceFile {
    return memo(this.byId, stored.id, () => {
      this.weight++;
      return new SourceFile(stored, rulesOf(stored.language), this.index, ({ symbols, fields, imports }) => {
        this.weight += symbols.length + (fields.length + imports.length) / 4;
      });
    });
  }

  at(path: string): SourceFile | undefined {
    return this.list(`at ${path}`, () => {
      const stored = this.index.file(path);
      return stored ? [this.of(stored)] : [];
    })[0];
  }

  /** The files that have a name in a role, among those that `from` can call. */
  having(role: NameRole, name: string, from: SourceFile): SourceFile[] {
    const { family } = from.rules;
    return this.list(`${role} ${family} ${name}`, () =>
      this.all(this.index.filesWith(role, name)).filter(({ rules }) => rules.family === family),
    );
  }

  definitionsOf(name: string, from: SourceFile): Definition[] {
    return this.having("defines", name, from).flatMap((file) => file.named(name));
  }

  /** The files in the same folder and of the same family, this one included. */
  beside(file: SourceFile): SourceFile[] {
    return this.filesIn(file.folder).filter(({ rules }) => rules.family === file.rules.family);
  }

  /** The files that an import leads to. They depend on the importer's folder and language, and on nothing else of it. */
  moduleFiles(module: string, importer: SourceFile): SourceFile[] {
    const { rules, folder, path } = importer;
    return this.list(`module ${rules.family} ${rules.pathSeparator ? path : folder}\0${module}`, () =>
      (rules.moduleFiles?.(module, path, this) ?? []).flatMap((found) => this.at(found) ?? []),
    );
  }

  has(path: string): boolean {
    return this.at(path) !== undefined;
  }

  inFolder(folder: string): string[] {
    return this.filesIn(folder).map(({ path }) => path);
  }

  endingWith(suffix: string): string[] {
    return this.list(`ending ${suffix}`, () => this.all(this.index.filesEndingWith(suffix))).map(({ path }) => path);
  }

  read<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined {
    const { value } = memo(
      memo(this.parsed, parse, () => new Map()),
      path,
      () => {
        const text = this.index.textOf(path);
        return { value: text === null ? undefined : parse(text) };
      },
    );
    // It was filed under the function that made it.
    return value as Parsed | undefined;
  }

  private filesIn(folder: string): SourceFile[] {
    return this.list(`in ${folder}`, () => {
      const files = this.all(this.index.filesIn(folder));
      for (const file of files) this.lists.set(`at ${file.path}`, [file]);
      return files;
    });
  }

  private all(files: CodeFile[]): SourceFile[] {
    return files.map((stored) => this.of(stored));
  }

  private list(key: string, find: () => SourceFile[]): SourceFile[] {
    return memo(this.lists, key, () => {
      const files = find();
      this.weight += (1 + files.length / 25) / 4;
      return files;
    });
  }
}

/** A language without rules of its own has only definitions, which any of its files may mean. */
function rulesOf(language: string | null): Resolution {
  return languageById(language)?.resolution ?? { family: language ?? "", visibility: "global" };
}
