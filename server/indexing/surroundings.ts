import { existsSync } from "node:fs";
import { posix } from "node:path";
import type { Settings } from "../config/settings.ts";
import { memo } from "../graph/memo.ts";
import {
  describeUnknownLanguage,
  isKeywordLanguage,
  isTemplateLanguage,
  languageNamed,
  languageOfPath,
} from "../languages/detect.ts";
import type { Placement } from "../languages/language.ts";
import { familyOf, LANGUAGES, languageById } from "../languages/registry.ts";
import { pathBelow } from "../platform/project-paths.ts";
import { decodeText } from "../text/decode.ts";
import { compileGlob } from "../text/glob.ts";
import { entriesOf } from "./walk/folder-walker.ts";
import { smallFile } from "./walk/small-file.ts";

/** What the settings and other files say of a file. It is read again when that changes. */
export interface Stated {
  language?: string;
  namespace?: string;
  /** About a language that was named and is unknown. */
  warning?: string;
}

interface LanguageRule {
  matches(path: string): boolean;
  /** As it is written. Empty where the rule takes an earlier one back. */
  language: string;
}

const ATTRIBUTES = ".gitattributes";
const ATTRIBUTE_LINE = /^\s*(?:"(?<quoted>[^"]+)"|(?<plain>[^\s#"]\S*))\s/;
const LANGUAGE_ATTRIBUTE = /\s[-!]?linguist-language(?:=(\S+))?(?!\S)/;
const PLACEMENTS = LANGUAGES.flatMap(({ placement }) => placement ?? []);

/** Whether a change to a file of this name may change what is stated of those beside and below it. */
export function speaksForOthers(name: string): boolean {
  return name === ATTRIBUTES || PLACEMENTS.some(({ decidedBy }) => decidedBy.test(name));
}

/** It reads each folder once, and so serves one plan. */
export class Surroundings {
  /** Here and below, the rule that wins comes first. */
  private readonly settingRules: LanguageRule[];
  private readonly attributeRules = new Map<string, LanguageRule[]>();
  private readonly namespaces = new Map<string, string>();

  constructor({ file_languages }: Settings) {
    this.settingRules = Object.entries(file_languages)
      .map(([key, language]) => ({ matches: settingMatcher(key), language }))
      .reverse();
  }

  /** `folderPath` is the path below the indexed folder. */
  of(path: string, folderPath: string): Stated | undefined {
    const stated = this.fromSetting(folderPath) ?? this.fromAttributes(path);
    const placement = languageById(stated?.language ?? languageOfPath(path) ?? null)?.placement;
    const namespace = placement && this.namespaceOf(posix.dirname(path), placement);
    return namespace ? { ...stated, namespace } : stated;
  }

  private fromSetting(path: string): Stated | undefined {
    const rule = this.settingRules.find(({ matches }) => matches(path));
    if (!rule) return undefined;
    const language = languageNamed(rule.language.trim());
    if (language) return { language };
    return { warning: `file_languages in config.json is ignored for it. ${describeUnknownLanguage(rule.language)}` };
  }

  /** Many repositories call their CSS "Java" to change GitHub's statistics, so an extension that leaves no doubt prevails. */
  private fromAttributes(path: string): Stated | undefined {
    const written = this.rulesIn(posix.dirname(path)).find(({ matches }) => matches(path))?.language;
    if (!written) return undefined;
    const language = languageNamed(written);
    const own = languageOfPath(path);
    if (own && !mayMean(own, language)) return undefined;
    if (language) return { language };
    return { warning: `Its linguist-language in ${ATTRIBUTES} is ignored. ${describeUnknownLanguage(written)}` };
  }

  private rulesIn(folder: string): LanguageRule[] {
    return memo(this.attributeRules, folder, () => {
      const own = textOf(`${folder}/${ATTRIBUTES}`)
        .split("\n")
        .flatMap((line) => attributeRule(line, folder) ?? []);
      return [...own.reverse(), ...(isTop(folder) ? [] : this.rulesIn(posix.dirname(folder)))];
    });
  }

  /** Empty if nothing in or above the folder states one. */
  private namespaceOf(folder: string, placement: Placement): string {
    const known = this.namespaces.get(folder);
    if (known !== undefined) return known;
    const names = entriesOf(folder).flatMap(({ name }) => (placement.decidedBy.test(name) ? name : []));
    const own = placement.namespaceIn(new Map(names.map((name) => [name, textOf(`${folder}/${name}`)])));
    const outer = own || isTop(folder) ? "" : this.namespaceOf(posix.dirname(folder), placement);
    const namespace = own ?? (outer && `${outer}.${posix.basename(folder).replace(/[^\p{L}\p{N}_.]/gu, "_")}`);
    this.namespaces.set(folder, namespace);
    return namespace;
  }
}

/** Whether a file whose name suggests one language may well be in another. */
function mayMean(own: string, other: string | undefined): boolean {
  if (other === undefined) return false;
  return isTemplateLanguage(other) || isKeywordLanguage(own) || own === "text" || familyOf(own) === familyOf(other);
}

/** A key is an extension, with or without its dot, a file's name, or a glob. */
function settingMatcher(key: string): (path: string) => boolean {
  const pattern = key.toLowerCase().replace(/^\.?\//, "");
  const globs = /[/*?[{]/.test(pattern) ? [pattern] : [pattern, `*.${pattern.replace(/^\./, "")}`];
  const matchers = globs.map((glob) => compileGlob(key.includes("/") ? glob : `**/${glob}`));
  return (path) => matchers.some((matches) => matches(path.toLowerCase()));
}

function attributeRule(line: string, folder: string): LanguageRule | undefined {
  const attribute = LANGUAGE_ATTRIBUTE.exec(line);
  const { quoted, plain } = (attribute && ATTRIBUTE_LINE.exec(line)?.groups) ?? {};
  const pattern = quoted ?? plain;
  // No language is that of all files.
  if (!attribute || !pattern || /^[*./]+$/.test(pattern)) return undefined;
  const glob = pattern.replace(/^\//, "");
  const fits = compileGlob(glob);
  const matches = (path: string): boolean => {
    if (!pattern.includes("/")) return fits(posix.basename(path));
    const below = pathBelow(folder, path);
    // In git, one star stays within a name.
    return fits(below) && (glob.includes("**") || below.split("/").length === glob.split("/").length);
  };
  return { matches, language: attribute[1] ?? "" };
}

function isTop(folder: string): boolean {
  return folder === posix.dirname(folder) || posix.dirname(folder) === "." || existsSync(`${folder}/.git`);
}

function textOf(path: string): string {
  const bytes = smallFile(path);
  return (bytes && decodeText(bytes)?.text) ?? "";
}
