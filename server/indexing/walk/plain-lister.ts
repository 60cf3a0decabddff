import { posix } from "node:path";
import { rgPath } from "@vscode/ripgrep";
import { BrainError } from "../../platform/errors.ts";
import { runProgram, splitAtNul } from "../../platform/programs.ts";
import { toPosix } from "../../platform/project-paths.ts";
import type { Lister } from "./lister.ts";

/** What a project without git has no ignore file to keep out. */
const DEPENDENCY_FOLDERS = [".git", ".hg", ".svn", ".jj", "node_modules", ".venv", "__pycache__"];

/** Lists a folder that git cannot speak for, with ripgrep, which honours the ignore files inside it. */
export class PlainLister implements Lister {
  constructor(
    private readonly folder: string,
    private readonly prunedNames: string[],
  ) {}

  /** Always the whole folder: ripgrep would list an ignored path that it is given by name. */
  async list(): Promise<string[]> {
    const { code, stdout, stderr } = await runProgram(
      rgPath,
      [
        ...["--files", "--null", "--hidden", "--no-config", "--no-require-git", "--no-ignore-parent"],
        ...[...DEPENDENCY_FOLDERS, ...this.prunedNames].map((name) => `--glob=!${name}`),
        ".",
      ],
      this.folder,
    );
    // ripgrep also fails when it finds nothing, or meets a folder that it may not read.
    if (code === null) {
      throw new BrainError("unavailable", `ripgrep cannot list ${this.folder}: ${stderr}. Run \`brain doctor\`.`);
    }
    return splitAtNul(stdout).map((path) => `${this.folder}/${toPosix(path).slice("./".length)}`);
  }

  /** ripgrep cannot be asked about one directory, so an ignored one is watched too. */
  async worthWatching(directories: string[]): Promise<string[]> {
    return directories.filter((directory) => !DEPENDENCY_FOLDERS.includes(posix.basename(directory)));
  }

  ruleFiles(): string[] {
    return [];
  }
}
