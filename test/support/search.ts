import { expect } from "vitest";
import { createTestApp } from "./app.ts";
import { createRepository, type Files, type Repository } from "./repository.ts";

/** A repository that can be searched through the commands' door. All of it ends with the running test. */
export async function searchable(files: Files, prepare?: (repository: Repository) => void) {
  const repository = createRepository(files);
  prepare?.(repository);
  const app = createTestApp(repository.root);
  const command = async (name: string, input: object, asText: boolean) => {
    const terminal = asText ? { cwd: repository.root, colour: false } : null;
    const { status, body } = await app.post(`/commands/${name}`, { input, terminal });
    expect(status, JSON.stringify(body)).toBe(200);
    return body;
  };
  const json = async (input: object) => (await command("search", input, false)).reply;
  return {
    app,
    json,
    text: async (input: object, name = "search"): Promise<string> => (await command(name, input, true)).text,
    paths: async (input: object): Promise<string[]> => (await json(input)).results.map(({ metadata }) => metadata.path),
  };
}
