import type { Conventions, Declaration } from "../conventions.ts";

const TOOL_FILES = [
  // Next.js, Nuxt, Astro and SvelteKit
  String.raw`(?:^|/)(?:pages/.*|app/(?:.*/)?(?:page|layout|route|loading|error|not-found|template|sitemap|robots)|middleware|\+\w+(?:\.server)?)\.(?:[jt]sx?|astro|svelte|vue)$`,
  String.raw`(?:^|/)(?:layouts/[^/]+|app|error)\.vue$|(?:^|/)hooks\.(?:server|client)\.[jt]s$`,
  String.raw`\.(?:config|stories|d)\.[cm]?[jt]sx?$`,
];

function isExported({ symbol, head }: Declaration): boolean {
  return symbol.parent !== null || /\bexports?\b/.test(head);
}

export const javascriptConventions: Conventions = {
  toolFiles: new RegExp(TOOL_FILES.join("|")),
  entryPoints: /^main$/,
  isUsedUnnamed({ symbol, owner, head }) {
    // A framework reads the static members of its subclasses, such as React's `getDerivedStateFromError`.
    const mayExtend = !owner || Boolean(owner.symbol.bases?.length);
    if (mayExtend && /^(?:public )?static /.test(symbol.signature)) return true;
    return /^(?:default|init|__\w+__)$/.test(symbol.name) || /\bexport default\b/.test(head);
  },
  isExported,
  isOffered(declaration, { nearest }) {
    const manifest = nearest(/^package\.json$/) ?? "";
    const isLibrary =
      /"(?:main|exports|module|types|files)"\s*:/.test(manifest) && !/"private"\s*:\s*true/.test(manifest);
    return isLibrary && isExported(declaration);
  },
  isCompanion: ({ signature }) =>
    /^(?:(?:public|protected|private|static|override|abstract) )*set [#\w$]/.test(signature),
  folderModule: "index",
  loopHeads: [
    /\bfor \((?:const|let) (?<variables>[\w, {}[\]]{1,80}) of (?:Object\.entries\()?(?<table>\w+)\)/g,
    /\b(?<table>\w+)\.forEach\(\(?(?<variables>[\w, {}[\]]{1,80})\)? =>/g,
  ],
  functionLiteral: /=>|\bfunction\b/,
};
