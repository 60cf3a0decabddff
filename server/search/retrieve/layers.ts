import type { FileKind } from "../../store/format/file-record.ts";
import { MESSAGES_FILE } from "../../text/messages.ts";

/** The part of an application that a file belongs to: `style`, `view`, `messages`, `data`, or a programming language. */
export type Layer = string;

const VIEW_PATH =
  /\.(?:[jt]sx|vue|svelte|astro|html?|erb|haml|slim|jbuilder|cshtml|razor|blade\.php|twig|j2|jinja2?|hbs|ejs|njk|pug|tmpl|gohtml|templ|h?eex|liquid|xaml)$/i;
const DATA_LANGUAGES = new Set(["json", "yaml", "toml", "xml", "ini", "dockerfile", "makefile", "cmake", null]);

// Kept for as long as the store keeps the file.
const layers = new WeakMap<FileKind, Layer>();

export function layerOf(file: FileKind): Layer {
  const layer = layers.get(file) ?? findLayer(file);
  layers.set(file, layer);
  return layer;
}

function findLayer({ path, language }: FileKind): Layer {
  if (language === "css") return "style";
  if (VIEW_PATH.test(path)) return "view";
  if (MESSAGES_FILE.test(path)) return "messages";
  if (language === null || DATA_LANGUAGES.has(language)) return "data";
  return language === "typescript" ? "javascript" : language;
}
