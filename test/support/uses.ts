import { expect } from "vitest";
import { explore } from "./navigation.ts";
import { factsOrNull } from "./syntax.ts";

/** Lines like `a.vue:8`; a possible use ends in `?`, and a mention in `~`. */
export async function usesIn(files: Record<string, string>) {
  const { get, repository } = await explore(files);
  const uses = async (symbol: string) => {
    const { callers, references, mentions } = await get("/symbols/callers", { symbol });
    return [...callers, ...references, ...mentions.filter(({ kind }) => kind !== "import")]
      .map(({ file, line, confidence }) => `${file}:${line}${{ resolved: "", possible: "?" }[confidence] ?? "~"}`)
      .sort();
  };
  for (const [path, text] of Object.entries(files))
    expect((await factsOrNull(path, text))?.firstErrorLine ?? null, path).toBeNull();
  return { uses, get, repository };
}
