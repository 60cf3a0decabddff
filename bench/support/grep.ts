import { $ } from "zx/core";

export interface Place {
  file: string;
  line: number;
}

const LONGEST_TEXT = 160;

export function placeKey({ file, line }: Place): string {
  return `${file}:${line}`;
}

/** The lines of text files that hold a word, outside the folders that `copyProject` passes over. */
export async function grepWord(root: string, word: string): Promise<(Place & { text: string })[]> {
  const skipped = [".git", ".claude", ".venv", "node_modules"].map((folder) => `--exclude-dir=${folder}`);
  const { stdout, stderr, exitCode } = await $({ cwd: root, nothrow: true })`grep -rnwIFZ ${skipped} -- ${word}`;
  if (exitCode !== 0 && exitCode !== 1) throw new Error(stderr);
  return stdout.split("\n").flatMap((row) => {
    const [file = "", rest] = row.split("\0");
    if (rest === undefined) return [];
    return { file, line: Number.parseInt(rest, 10), text: rest.replace(/^\d+:\s*/, "").slice(0, LONGEST_TEXT) };
  });
}
