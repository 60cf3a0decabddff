import { asRouteName, callOf, type LinkRules } from "../link-rules.ts";

/** A router knows its routes by name, and each application has a function of its own to ask it. */
const byName = { kind: "route", spell: asRouteName, access: "read" } as const;

export const goLinks: LinkRules = {
  languages: ["go"],
  defines: [{ kind: "template", languages: ["gotemplate"], pattern: /\{\{-?\s*(?:define|block)\s+"(?<key>[^"\n]+)"/ }],
  names: [
    { kind: "route", ...callOf(["NewRequest"]), key: [1], statesMethod: true },
    { kind: "route", ...callOf(["NewRequestWithContext"]), key: [2], statesMethod: true },
    {
      kind: "route",
      ...callOf(["Get"], String.raw`(?:\bhttp|[cC]lient(?:\(\))?)\.`),
      imports: /^net\/http/,
      method: "GET",
    },
    {
      kind: "route",
      ...callOf(["Post", "PostForm"], String.raw`(?:\bhttp|[cC]lient(?:\(\))?)\.`),
      imports: /^net\/http/,
      method: "POST",
    },
    { ...byName, ...callOf(["Path", "Reverse"], "\\.", String.raw`\((?:[\w.]+, )?"\w`), key: [1, 0], isValue: true },
    { ...byName, languages: ["gotemplate"], pattern: /[{(]\s*(?:route|url|urlFor|reverse)\s+"(?<key>\w[^"\n]*)"/ },
    { kind: "template", ...callOf(["ExecuteTemplate", "HTML"], "\\."), key: [1] },
    { kind: "template", ...callOf(["Render"], "\\."), key: [0] },
    {
      kind: "template",
      words: ["html", "tmpl", "gohtml"],
      pattern: /"(?<key>\w[\w./-]*\.(?:html|tmpl|gohtml))"/,
      inStrings: true,
    },
    { kind: "template", languages: ["gotemplate"], pattern: /\{\{-?\s*template\s+"(?<key>[^"\n]+)"/ },
    {
      kind: "translation",
      languages: ["gotemplate"],
      pattern: /[{(]\s*(?:t|T|plural|i18n|\.locale\.Tr|ctx\.Locale\.Tr)\s+"(?<key>[^"\n]+)"/,
      access: "read",
    },
    { kind: "translation", pattern: /"(?<key>[a-z]\w*(?:\.\w+)+)"/, inStrings: true, access: "read" },
    { kind: "variable", ...callOf(["Getenv", "LookupEnv"]), access: "read" },
    { kind: "variable", ...callOf(["Setenv"]), access: "write" },
  ],
  unread: { table: "Go's ORMs and query builders are not read, but only SQL in strings." },
};
