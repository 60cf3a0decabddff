import { posix } from "node:path";
import { type DeclaredRoute, lineOf, type ProjectTexts } from "../framework.ts";

/** A router that takes its paths from the names of files. */
export interface FileRouter {
  /** Fits the `package.json` of an application that has it. */
  dependency: RegExp;
  /** The first that fits a file counts. */
  kinds: FileKind[];
  /** Turns the part of a file's path that is its address into a route's path. Undefined if it has none. */
  address(written: string): string | undefined;
  /** Fits the files that run before every route in their folder, or below it. */
  guardFiles?: RegExp;
}

interface FileKind {
  /** Fits the path from the application's folder, and captures the address. */
  file: RegExp;
  /** The method that the file as a whole serves. */
  method?: string;
  /** The method that each of these exports serves. */
  exports?: Record<string, string>;
}

export function fileRoutes(router: FileRouter): (project: ProjectTexts) => DeclaredRoute[] {
  return (project) =>
    project.paths
      .filter((path) => posix.basename(path) === "package.json" && router.dependency.test(project.textOf(path)))
      .flatMap((manifest) => {
        const root = manifest.slice(0, -"package.json".length);
        const files = project.paths.filter((path) => path.startsWith(root));
        const guardFiles = files.filter((file) => router.guardFiles?.test(file.slice(root.length)));
        return files.flatMap((file) => {
          const kind = router.kinds.find((each) => each.file.test(file.slice(root.length)));
          const path = kind && router.address(kind.file.exec(file.slice(root.length))?.[1] ?? "");
          if (!kind || path === undefined) return [];
          const guards = guardFiles.filter((guard) => file.startsWith(guard.replace(/[^/]*$/, "")));
          const route = { path, file, guards: guards.sort((a, b) => a.split("/").length - b.split("/").length) };
          return servedBy(file, project.textOf(file), kind).map((served) => ({ ...route, ...served }));
        });
      });
}

function servedBy(file: string, text: string, kind: FileKind): Pick<DeclaredRoute, "method" | "line" | "handler">[] {
  const named = Object.entries(kind.exports ?? {}).flatMap(([name, method]) => {
    const exported = new RegExp(
      `^\\uFEFF?export (?:async )?(?:function|const|let) ${name}\\b|^export (?:const )?\\{[^{}]*?(?:\\b(\\w+) as )?\\b${name}\\b`,
      "m",
    ).exec(text);
    return exported ? { method, line: lineOf(exported), handler: { file, name: exported[1] ?? name } } : [];
  });
  if (!kind.method || named.some(({ method }) => method === kind.method)) return named;
  const exported = /^\uFEFF?export default (?:async )?(?:(?:function|class) |(?:\w+\()*)(\w+)?/m.exec(text);
  return [
    { method: kind.method, line: exported ? lineOf(exported) : 1, handler: { file, name: exported?.[1] } },
    ...named,
  ];
}
