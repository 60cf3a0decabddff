import { isAbsolute, relative, sep } from "node:path";
import { configPathOf } from "../config/config.ts";
import { BrainError } from "../platform/errors.ts";
import { realFolder } from "../platform/project-root.ts";
import type { ApiContext } from "./context.ts";

/**
 * Resolves a folder that a request wants opened or indexed, and returns its real path if the caller may have it.
 * Any program on this machine can reach the port, but only its owner can read the token.
 */
export function admitFolder(context: ApiContext, path: string, hasToken: boolean, base = context.defaultRoot): string {
  if (!base && !isAbsolute(path) && !path.startsWith("~")) {
    throw new BrainError("invalid", `This server has no project to resolve ${path} against. Give an absolute path.`);
  }
  const folder = realFolder(path, base ?? undefined);
  if (hasToken || context.server.opensAnyFolder || admitted(context).some((parent) => contains(parent, folder))) {
    return folder;
  }
  throw new BrainError(
    "forbidden",
    `${folder} is outside this server's projects. Send the token from runtime.json as a bearer token, ` +
      `or add the folder to "allowed_roots" in ${configPathOf(null)} and restart the server.`,
  );
}

/** The team's database holds more than this server's projects. */
export function admitTeam({ server }: ApiContext, hasToken: boolean): void {
  if (!server.opensAnyFolder) requireToken(hasToken);
}

export function requireToken(hasToken: boolean): void {
  if (hasToken) return;
  throw new BrainError(
    "unauthorized",
    "This request needs the server's token: send `Authorization: Bearer <token>`, with the token from runtime.json or BRAIN_TOKEN.",
  );
}

function admitted({ defaultRoot, membership, pool, settings }: ApiContext): string[] {
  return [
    ...(defaultRoot ? [defaultRoot] : []),
    ...(membership?.roots() ?? []),
    ...pool.list().flatMap(({ project }) => project.folders().map((folder) => folder.path)),
    ...settings.allowed_roots.flatMap(existingFolder),
  ];
}

/** A relative entry would depend on where the daemon happens to run, so it admits nothing. */
function existingFolder(path: string): string[] {
  try {
    return isAbsolute(path) || path.startsWith("~") ? [realFolder(path)] : [];
  } catch {
    return [];
  }
}

function contains(parent: string, path: string): boolean {
  const route = relative(parent, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}
