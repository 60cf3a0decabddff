import type { FileKind } from "../../store/format/file-record.ts";

/** The part of an application that a file belongs to: `style`, `view`, `messages`, `data`, or a programming language. */
export type Layer = string;

const VIEW_PATH =
  /\.(?:[jt]sx|vue|svelte|astro|html?|erb|haml|slim|jbuilder|cshtml|razor|blade\.php|twig|j2|jinja2?|hbs|ejs|njk|pug|tmpl|gohtml|templ|h?eex|liquid|xaml)$/i;
const DATA_LANGUAGES = new Set(["json", "yaml", "toml", "xml", "ini", "dockerfile", "makefile", "cmake", null]);
const MESSAGES_FORMAT =
  /\.(?:po|pot|arb|resx|xlf|xliff|strings|ftl)$|(?:^|\/)(?:strings\.xml|messages[\w-]*\.properties)$/i;
/** A file or folder that is named after a language, somewhere below one of these. */
const MESSAGES_PATH =
  /(?:^|\/)_?(?:locales?|langs?|languages|i18n|l10n|localization|translations?|messages)\/(?:.*[/.])?(?!(?:go|js|ts|py|rb|rs|cs)[/.])[a-z]{2}(?:[-_][a-z]{2,4})?[/.](?:.*[/.])?(?:json5?|ya?ml|toml|php|properties|[jt]s)$/i;

// Kept for as long as the store keeps the file.
const layers = new WeakMap<FileKind, Layer>();

export function layerOf(file: FileKind): Layer {
  const layer = layers.get(file) ?? findLayer(file);
  layers.set(file, layer);
  return layer;
}

/** Of a file of messages. The other languages' files often repeat its texts. */
export function isEnglish(path: string): boolean {
  return /[/._]en(?:[-_]US)?[/.]/i.test(path);
}

function findLayer({ path, language }: FileKind): Layer {
  if (language === "css") return "style";
  if (VIEW_PATH.test(path)) return "view";
  if (MESSAGES_FORMAT.test(path) || MESSAGES_PATH.test(path)) return "messages";
  if (language === null || DATA_LANGUAGES.has(language)) return "data";
  return language === "typescript" ? "javascript" : language;
}
