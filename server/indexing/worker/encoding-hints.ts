import { isUtf8 } from "node:buffer";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { gitOutputSync } from "../../platform/git.ts";
import type { EncodingHints } from "../../text/decode.ts";
import { compileGlob } from "../../text/glob.ts";
import { smallFile } from "../walk/small-file.ts";

const MAX_NEIGHBOURS = 40;

/** What a file's surroundings say of its encoding. Nothing is read until a file turns out not to be Unicode. */
export function encodingHintsFor(path: string, setting: string | null): EncodingHints {
  return {
    named: () => [...fromGitAttributes(path), fromEditorConfig(path), setting].flatMap((name) => name ?? []),
    neighbours: () => neighboursOf(path),
  };
}

function fromGitAttributes(path: string): string[] {
  const args = ["check-attr", "-z", "working-tree-encoding", "encoding", "--", path];
  const fields = gitOutputSync(posix.dirname(path), args, 5000).split("\0");
  // Each attribute gives its path, its name and its value.
  return fields.filter((_, at) => at % 3 === 2);
}

/** The nearest file that says anything wins, and in it the last section that matches. */
function fromEditorConfig(path: string): string | undefined {
  for (let folder = posix.dirname(path); folder !== posix.dirname(folder); folder = posix.dirname(folder)) {
    const [preamble = "", ...sections] = (smallFile(`${folder}/.editorconfig`)?.toString() ?? "").split(/^\s*\[/m);
    for (const section of sections.reverse()) {
      const [, pattern, charset] = /^(.+)\][\s\S]*^\s*charset\s*=\s*([\w-]+)/im.exec(section) ?? [];
      if (pattern && compileGlob(`**/${pattern.replace(/^\//, "")}`)(path.slice(folder.length + 1))) return charset;
    }
    if (/^\s*root\s*=\s*true/im.test(preamble)) break;
  }
  return undefined;
}

function neighboursOf(path: string): Buffer[] {
  const folder = posix.dirname(path);
  return readdirSync(folder)
    .filter((name) => posix.extname(name) === posix.extname(path))
    .slice(0, MAX_NEIGHBOURS)
    .flatMap((name) => smallFile(`${folder}/${name}`) ?? [])
    .filter((bytes) => !isUtf8(bytes) && !bytes.includes(0));
}
