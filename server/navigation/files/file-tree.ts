import { posix } from "node:path";
import { tokensInLine } from "../../render/budget.ts";
import { counted } from "../../render/rows.ts";
import type { CheckoutFile } from "../checkout-index.ts";

interface TreeFolder {
  folders: Map<string, TreeFolder>;
  /** Whole paths. */
  files: string[];
  /** How many files it holds, at any depth. */
  size: number;
  /** The same, with tests and documents counting for less. */
  weight: number;
  level: number;
}

/** What is drawn of a folder's content. */
type Shown = "nothing" | "folders" | "all";

interface Drawing {
  tree: string;
  /** The files in it. */
  shown: string[];
}

/** Files as `tree` draws them, folders first. */
export class FileTree {
  private readonly root = emptyFolder(0);

  /** The tree starts in `base`, which holds all the files. `remarkOn` gives what follows a file's name. */
  constructor(
    files: CheckoutFile[],
    base: string,
    private readonly remarkOn: (path: string) => string,
  ) {
    for (const { path, sourceType } of files.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
      let folder = this.root;
      const names = path.slice(base ? base.length + 1 : 0).split(/(?<=.)\//);
      for (const name of names.slice(0, -1)) {
        const inner = folder.folders.get(name) ?? emptyFolder(folder.level + 1);
        folder.folders.set(name, inner);
        inner.size++;
        inner.weight += sourceType === "code" ? 1 : 0.1;
        folder = inner;
      }
      folder.files.push(path);
    }
  }

  drawToDepth(depth: number): Drawing {
    return this.draw(({ level }) => (level < depth ? "all" : "nothing"), false);
  }

  /**
   * Shows as much as fits in `budget` tokens once the branches have become indentation, and counts the rest.
   * Subfolders come before files, and the largest folders first, so that the room goes to where the code is.
   */
  drawWithin(budget: number): Drawing {
    const shown = new Map<TreeFolder, Shown>([[this.root, "folders"]]);
    const visible = [...this.root.folders.values()];
    let room = budget - this.costOf(this.root, "folders");
    const show = (folder: TreeFolder, what: Shown, reserve = 0): void => {
      const before = shown.get(folder) ?? "nothing";
      const cost = this.costOf(folder, what) - this.costOf(folder, before);
      if (cost > room - reserve) return;
      room -= cost;
      shown.set(folder, what);
      if (before === "nothing") for (const inner of folder.folders.values()) visible.push(inner);
    };
    const largestFirst = (visit: (folder: TreeFolder) => unknown): void => {
      const waiting = [...visible].sort((a, b) => a.weight - b.weight);
      for (let folder = waiting.pop(); folder; folder = waiting.pop()) {
        const known = visible.length;
        visit(folder);
        if (visible.length === known) continue;
        for (const inner of visible.slice(known)) waiting.push(inner);
        waiting.sort((a, b) => a.weight - b.weight);
      }
    };

    largestFirst((folder) => folder.folders.size > 0 && show(folder, "folders", budget / 2));
    show(this.root, "all");
    largestFirst((folder) => show(folder, "all"));
    return this.draw((folder) => shown.get(folder) ?? "nothing", true);
  }

  private costOf({ folders, files, level }: TreeFolder, what: Shown): number {
    if (what === "nothing") return 0;
    const entries = [...[...folders].map(([name, { size }]) => `${name}/ (${size})`), ...this.fileEntries(files, what)];
    return entries.reduce((sum, entry) => sum + tokensInLine("  ".repeat(level) + entry), 0);
  }

  private draw(shownOf: (folder: TreeFolder) => Shown, withSizes: boolean): Drawing {
    const drawing: Drawing = { tree: "", shown: [] };
    const drawFolder = (folder: TreeFolder, indent: string): void => {
      const fileEntries = this.fileEntries(folder.files, shownOf(folder));
      let remaining = folder.folders.size + fileEntries.length;
      const drawEntry = (entry: string): void => {
        remaining--;
        drawing.tree += `${indent}${remaining > 0 ? "├── " : "└── "}${entry.replace(/[\r\n]/g, " ")}\n`;
      };
      for (const [name, inner] of folder.folders) {
        const isOpen = shownOf(inner) !== "nothing";
        drawEntry(withSizes && !isOpen ? `${name}/ (${inner.size})` : `${name}/`);
        if (isOpen) drawFolder(inner, indent + (remaining > 0 ? "│   " : "    "));
      }
      for (const entry of fileEntries) drawEntry(entry);
      if (shownOf(folder) === "all") for (const path of folder.files) drawing.shown.push(path);
    };
    drawFolder(this.root, "");
    return drawing;
  }

  private fileEntries(files: string[], what: Shown): string[] {
    if (what === "all") return files.map((path) => posix.basename(path) + this.remarkOn(path));
    return files.length ? [`… ${counted(files.length, "file")}`] : [];
  }
}

function emptyFolder(level: number): TreeFolder {
  return { folders: new Map(), files: [], size: 0, weight: 0, level };
}
