import { posix } from "node:path";
import { closest, distance } from "fastest-levenshtein";
import { BrainError } from "../platform/errors.ts";

/** Programming languages with no grammar here, and their extensions. Their definitions are found by keyword. */
const KEYWORD_LANGUAGES: Record<string, string> = {
  ada: "adb ads",
  clojure: "clj cljs cljc",
  crystal: "cr",
  d: "d",
  elm: "elm",
  erlang: "erl hrl",
  fish: "fish",
  fortran: "f90 f95 f03",
  fsharp: "fs fsx",
  gdscript: "gd",
  gleam: "gleam",
  graphql: "graphql gql",
  groovy: "groovy gradle",
  julia: "jl",
  lisp: "lisp el scm rkt",
  nim: "nim",
  objc: "m mm",
  ocaml: "ml mli",
  pascal: "pas",
  perl: "pl pm",
  powershell: "ps1 psm1",
  r: "r",
  shader: "glsl hlsl wgsl",
  solidity: "sol",
  tcl: "tcl",
  thrift: "thrift",
  verilog: "v sv",
  vim: "vim",
  visualbasic: "vb",
};

/** Each language with its extensions, in lower case. */
const EXTENSIONS: Record<string, string> = {
  ...KEYWORD_LANGUAGES,
  typescript: "ts mts cts",
  tsx: "tsx",
  javascript: "js jsx mjs cjs",
  python: "py pyi pyw ipynb",
  go: "go",
  csharp: "cs csx",
  rust: "rs",
  java: "java",
  c: "c h",
  cpp: "cc cpp cxx c++ hh hpp hxx h++ inl ipp",
  kotlin: "kt kts",
  swift: "swift",
  scala: "scala sc sbt",
  ruby: "rb rake gemspec ru",
  php: "php phtml",
  zig: "zig",
  elixir: "ex exs",
  lua: "lua",
  bash: "sh bash zsh ksh bats",
  haskell: "hs",
  css: "css scss sass less",
  vue: "vue",
  svelte: "svelte",
  astro: "astro",
  erb: "erb rhtml",
  cuda: "cu cuh",
  dart: "dart",
  markdown: "md markdown",
  mdx: "mdx",
  restructuredtext: "rst",
  asciidoc: "adoc asciidoc",
  text: "txt text",
  html: "html htm xhtml",
  pdf: "pdf",
  docx: "docx",
  json: "json jsonc json5",
  yaml: "yaml yml",
  toml: "toml",
  ini: "ini cfg properties",
  terraform: "tf hcl tofu",
  sql: "sql",
  proto: "proto",
  prisma: "prisma",
  cmake: "cmake",
  diff: "diff patch",
  razor: "cshtml razor",
  blade: "blade",
  jinja: "jinja jinja2 j2 djhtml",
  gotemplate: "tmpl gotmpl gohtml",
  xml: "xml csproj xaml",
};

const FILE_NAMES: Record<string, string> = {
  ruby: "gemfile rakefile podfile vagrantfile",
  bash: ".bashrc .bash_profile .zshrc .profile",
  makefile: "makefile gnumakefile",
  dockerfile: "dockerfile containerfile",
  cmake: "cmakelists.txt",
  text: "readme license licence copying notice authors changelog",
};

const INTERPRETERS: Record<string, string> = {
  python: "python pypy",
  javascript: "node nodejs",
  typescript: "deno bun tsx ts-node",
  bash: "sh bash zsh ksh dash bats",
  ruby: "ruby",
  php: "php",
  lua: "lua luajit",
  elixir: "elixir",
  perl: "perl",
  csharp: "dotnet-script",
};

/** What people call a language, beside its id and its extensions. */
const OTHER_NAMES: Record<string, string> = {
  csharp: "c# c-sharp c_sharp",
  fsharp: "f#",
  go: "golang",
  javascript: "node nodejs ecmascript",
  python: "python3 jupyter",
  bash: "shell",
  razor: "blazor html+razor",
  jinja: "django html+django html+jinja",
  gotemplate: "go-template",
  objc: "objective-c objectivec",
  proto: "protobuf",
  makefile: "make",
  dockerfile: "docker",
};

const IDS = Object.keys({ ...EXTENSIONS, ...FILE_NAMES }).sort();
const BY_OTHER_NAME = byWord(OTHER_NAMES);
const BY_EXTENSION = byWord(EXTENSIONS);
const BY_FILE_NAME = byWord(FILE_NAMES);
const BY_INTERPRETER = byWord(INTERPRETERS);

const TEMPLATE_LANGUAGES = new Set(["jinja", "gotemplate", "blade"]);
export const TEMPLATE_FOLDER = /(?:^|\/)_?(?:templates?|views?|layouts?|partials?|includes?)\//i;
/** A page may only be showing a template. */
const SHOWN_CODE = /<(pre|code)\b[\s\S]*?(?:<\/\1>|$)/gi;
const JINJA_TAG = /\{%[-+]?\s*[a-z_]+\b/;
const GO_ACTION =
  /\{\{-?\s*(?:(?:define|template|block) "|end\s*-?\}\}|\$\w+ :=|(?:\w+ \(?){0,4}\$?\.(?:[A-Za-z_]|\s*-?\}\}))/;
/** Angular, Vue, Handlebars and EJS write `{{ name }}` too. */
const OTHER_TEMPLATE = /\{\{[#/>{]|<%|\s(?:\*ng[A-Z]|ng-|v-|\(\w+\)=|\[[\w.]+\]=)/;

const HEAD_LENGTH = 8000;
const CLASS_DECLARATION =
  /^[ \t]*(?:(?:public|internal|sealed|static|abstract|partial|final) )*(?:class|interface|record|struct|enum) \w+/m;
/** C, C++ and Objective-C share `.h`. */
const OBJC_SIGN = /^@(?:interface|protocol) \w/m;
const CPP_SIGN =
  /^[ \t]*(?:namespace(?: [\w:]+)?\s*\{|template ?<|class [\w ]+(?:[:;{]|\r?\n\{)|using [\w:]+[ ;]|(?:public|private):|#include <\w+>)/m;
const PHP_OPENING = /^\s*<\?php\s/i;
const CSHARP_SIGNS = [
  /^(?:global )?using (?:static )?[A-Z][\w.]*;/m,
  /^namespace [A-Z][\w.]*\s*[;{]/m,
  /\{ *get; *(?:(?:private |protected |internal )?(?:set|init); *)?\}/,
  /^[ \t]*\[[A-Z]\w*(?:\(.*\))?\][ \t\r]*$/m,
  /\/\/\/ <summary>/,
  /\b(?:public|private|internal) (?:static |async |override )*(?:string|bool|void|int|Task(?:<.*>)?) [A-Z]\w*\(/,
];
const JAVA_SIGNS = [
  /^package [a-z][\w.]*;/m,
  /^import (?:static )?[a-z][\w.]*(?:\.\*)?;/m,
  /^[ \t]*@Override\b/m,
  /\bSystem\.out\./,
  /\b(?:public|private) (?:static |final )*(?:String|boolean|void|int) [a-z]\w*\(/,
];

/** A file's language, by its name and, where that does not tell, by its shebang or content. */
export function detectLanguage(path: string, text: string): string | null {
  const name = posix.basename(path.replaceAll("\\", "/")).toLowerCase();
  const byName = languageOfPath(name);
  if (name.endsWith(".blade.php")) return "blade";
  if (name.endsWith(".h") && OBJC_SIGN.test(text)) return "objc";
  if (name.endsWith(".h") && CPP_SIGN.test(text)) return "cpp";
  const template = templateLanguageOf(path, byName, text);
  const head = text.slice(0, HEAD_LENGTH);
  return template ?? byName ?? byShebang(head) ?? byContent(head);
}

/** A template is also in the language that its extension stands for, such as HTML or PHP. */
export function isInLanguages(languages: string[], path: string, language: string | null): boolean {
  if (language === null) return false;
  if (languages.includes(language)) return true;
  return TEMPLATE_LANGUAGES.has(language) && languages.includes(languageOfPath(path) ?? "");
}

/**
 * The languages that a filter means, by their usual names or extensions. An unknown name is a warning, or an error if
 * there is no other: it would match nothing.
 */
export function languagesNamed(names: string[] | undefined): { languages?: string[]; warnings: string[] } {
  if (!names?.length) return { languages: names, warnings: [] };
  const languages = new Set<string>();
  const warnings: string[] = [];
  for (const written of names) {
    const id = languageNamed(written.trim());
    if (id) languages.add(id);
    else warnings.push(describeUnknownLanguage(written));
  }
  if (languages.size === 0) throw new BrainError("invalid", warnings.slice(0, 3).join(" "));
  return { languages: [...languages], warnings };
}

export function describeUnknownLanguage(written: string): string {
  const name = written.trim().toLowerCase();
  const nearest = closest(name, IDS);
  const advice = distance(name, nearest) <= 2 ? `Did you mean ${nearest}?` : `Brain knows ${IDS.join(", ")}.`;
  return `Unknown language '${written.slice(0, 40)}'. ${advice}`;
}

export function isTemplateLanguage(id: string): boolean {
  return TEMPLATE_LANGUAGES.has(id);
}

export function languageNamed(written: string): string | undefined {
  const name = written.toLowerCase();
  return IDS.includes(name) ? name : (BY_OTHER_NAME.get(name) ?? BY_EXTENSION.get(name.replace(/^\./, "")));
}

export function hasInlineTests(id: string | null): boolean {
  return id === "rust" || id === "zig";
}

export function isKeywordLanguage(id: string): boolean {
  return Object.hasOwn(KEYWORD_LANGUAGES, id);
}

/** As far as a file's name tells. */
export function languageOfPath(path: string): string | undefined {
  const name = posix.basename(path).toLowerCase();
  return BY_FILE_NAME.get(name) ?? BY_EXTENSION.get(posix.extname(name).slice(1));
}

/** Django, Jinja and Go keep their templates under the extension of what they write. */
function templateLanguageOf(path: string, byName: string | undefined, text: string): string | undefined {
  const isInFolder = TEMPLATE_FOLDER.test(path);
  const isPlain = byName === "text" || byName === "xml";
  if (byName !== "html" && !/\.(?:tmpl|tpl)$/i.test(path) && !(isPlain && isInFolder)) return undefined;
  const live = isInFolder ? text : text.replace(SHOWN_CODE, "");
  if (JINJA_TAG.test(live)) return "jinja";
  if (GO_ACTION.test(live)) return "gotemplate";
  const hasOnlyValues = /(?:^|\/)templates\//.test(path) && live.includes("{{") && !OTHER_TEMPLATE.test(live);
  return hasOnlyValues && (byName === "html" || isPlain) ? "jinja" : undefined;
}

function byShebang(head: string): string | undefined {
  const words = /^#!(.*)/.exec(head)?.[1]?.trim().split(/\s+/) ?? [];
  const programs = words.map((word) => posix.basename(word).replace(/[\d.]+$/, ""));
  return programs.map((program) => BY_INTERPRETER.get(program)).find(Boolean);
}

/** C# and Java look alike, so the one with more signs of its own wins. Prose may show one sign by chance. */
function byContent(head: string): string | null {
  if (PHP_OPENING.test(head)) return "php";
  const count = (signs: RegExp[]): number => signs.filter((sign) => sign.test(head)).length;
  const csharp = count(CSHARP_SIGNS);
  const java = count(JAVA_SIGNS);
  const needed = CLASS_DECLARATION.test(head) ? 1 : 2;
  if (csharp === java || Math.max(csharp, java) < needed) return null;
  return csharp > java ? "csharp" : "java";
}

function byWord(table: Record<string, string>): Map<string, string> {
  return new Map(Object.entries(table).flatMap(([id, words]) => words.split(" ").map((word) => [word, id] as const)));
}
