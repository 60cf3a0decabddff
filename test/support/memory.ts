import { expect } from "vitest";
import { INDEX_ROOT_HEADER } from "../../server/protocol/daemon.ts";
import type { NoteEntry } from "../../server/protocol/notes.ts";
import { type AppOptions, createTestApp } from "./app.ts";

export const ANNOTATIONS = ".coderlm/annotations.json";

/** A function with enough body to be recognised. Two with different `topic`s have little in common. */
export function functionText(name: string, topic = "price"): string {
  return `export function ${name}(${topic}s: Row[], ${topic}Limit: number) {
  let ${topic}Sum = 0;
  for (const ${topic} of ${topic}s) {
    if (${topic}.${topic}Value > ${topic}Limit) continue;
    ${topic}Sum += ${topic}.${topic}Value * ${topic}.${topic}Count;
  }
  return Math.round(${topic}Sum * 100) / 100;
}
`;
}

/** The real app on a checkout, called below /api/v1 as Brain's own commands call it. */
export function openMemory(root: string, options?: AppOptions) {
  const app = createTestApp(root, options);
  const asCommand = { token: true, headers: { [INDEX_ROOT_HEADER]: "1" } };
  const call = (method: string, path: string, body?: unknown) => app.call(method, `/api/v1${path}`, body, asCommand);

  /** The body of a reply that must succeed. */
  async function ok(method: string, path: string, body?: unknown) {
    const reply = await call(method, path, body);
    expect(reply.status, JSON.stringify(reply.body)).toBe(200);
    return reply.body;
  }

  return {
    app,
    call,
    ok,
    note: (target: string, definition: string) => ok("POST", "/notes/redefine", { target, definition }),
    mark: (file: string, mark: string) => ok("POST", "/structure/mark", { file, mark }),
    save: () => ok("POST", "/annotations/save"),
    marks: async () => (await ok("GET", "/notes")).marks,
    search: async (query: string) => (await app.post("/query", { query, mode: "bm25" }, asCommand)).body.results,
    /** Each note's text by its key, with its state in front unless that is `current`. */
    async notes(query = ""): Promise<Record<string, string>> {
      const notes: NoteEntry[] = (await ok("GET", `/notes${query}`)).notes;
      const pairs = notes.map(({ file, symbol, state, text }) => [
        symbol ? `${file}::${symbol}` : file,
        state === "current" ? text : `${state}: ${text}`,
      ]);
      const byKey = Object.fromEntries(pairs);
      expect(Object.keys(byKey)).toHaveLength(notes.length);
      return byKey;
    },
  };
}
