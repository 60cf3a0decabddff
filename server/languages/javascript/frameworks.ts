import { posix } from "node:path";
import {
  ANY_METHOD,
  byMethod,
  capitalised,
  type DeclaredRoute,
  type Framework,
  HTTP_METHODS,
  lowerCase,
  type ProjectTexts,
} from "../framework.ts";

const languages = ["javascript", "typescript", "tsx"];

/** Also Koa's router, Fastify, Hono and their likes. */
export const express: Framework = {
  name: "Express",
  languages,
  takesFirst: true,
  calls: {
    routes: {
      ...byMethod(lowerCase, (method) => ({ method })),
      all: {},
      route: { methods: "method", path: ["url"], handler: ["handler"] },
    },
    groups: { route: 0, basePath: 0, Router: "prefix" },
    mounts: { use: { prefix: 0 }, route: { prefix: 0 }, register: { prefix: "prefix" } },
    router: /^(?:express|hono|elysia|polka|fastify|instance)$|(?:app|router|routes|server)$/i,
    pathStep: "route",
    loader: "require",
  },
};

export const nest: Framework = {
  name: "NestJS",
  languages,
  imports: /^@nestjs\//,
  takesFirst: true,
  annotations: {
    names: { ...byMethod(capitalised, (method) => method), All: ANY_METHOD, Sse: "GET", Controller: null },
    path: ["path", 0],
    basePath: { files: ["main.ts"], pattern: /\.setGlobalPrefix\(\s*["'`]([^"'`]*)/ },
  },
};

export const next: Framework = {
  name: "Next.js",
  languages,
  declare(project) {
    const manifests = project.paths.filter((path) => posix.basename(path) === "package.json");
    const roots = manifests.filter((path) => /"next"\s*:/.test(project.textOf(path))).map(posix.dirname);
    return roots.flatMap((root) =>
      project.paths.flatMap((file) => {
        const [, router, page] = NEXT_FILE.exec(posix.relative(root, file)) ?? [];
        if (page === undefined) return [];
        return router === "app" ? appRoutes(project, file, page) : pageRoutes(project, file, page);
      }),
    );
  },
};

const NEXT_FILE = /^(?:src\/)?(app|pages)\/(.+)(?<!\.d)\.(?:[jt]sx?|mdx)$/;

function appRoutes(project: ProjectTexts, file: string, page: string): DeclaredRoute[] {
  const folders = page.split("/");
  const kind = folders.pop();
  if (folders.some((folder) => folder.startsWith("_"))) return [];
  // Groups and slots arrange files, and are no part of the address.
  const path = folders.filter((folder) => !/^\(.*\)$|^@/.test(folder)).join("/");
  if (kind === "page") return [defaultExport(project, file, "GET", path)];
  if (kind !== "route") return [];
  const text = project.textOf(file);
  return HTTP_METHODS.flatMap((method) => {
    const exported = new RegExp(
      `^export (?:async )?(?:function|const) ${method}\\b|^export (?:const )?\\{[^}]*?(?:(\\w+) as )?\\b${method}\\b`,
      "m",
    ).exec(text);
    return exported
      ? { method, path, file, line: lineOf(exported), handler: { file, name: exported[1] ?? method } }
      : [];
  });
}

function pageRoutes(project: ProjectTexts, file: string, page: string): DeclaredRoute[] {
  if (/^_(?:app|document|error)$/.test(page)) return [];
  return [
    defaultExport(project, file, page.startsWith("api/") ? ANY_METHOD : "GET", page.replace(/(?:^|\/)index$/, "")),
  ];
}

function defaultExport(project: ProjectTexts, file: string, method: string, path: string): DeclaredRoute {
  const exported = /^export default (?:async )?(?:(?:function|class) |(?:\w+\()*)(\w+)?/m.exec(project.textOf(file));
  return { method, path, file, line: exported ? lineOf(exported) : 1, handler: { file, name: exported?.[1] } };
}

function lineOf({ input, index }: RegExpExecArray): number {
  return input.slice(0, index).split("\n").length;
}
