import { hasInlineTests, isInLanguages } from "../languages/detect.ts";
import { isWithin } from "../platform/project-paths.ts";
import type { SourceType } from "../protocol/search.ts";
import { compileGlob } from "../text/glob.ts";
import type { FileInfo } from "./format/file-record.ts";

/** A file must pass every part that is given. */
export interface SearchFilter {
  sourceTypes?: SourceType[];
  languages?: string[];
  /** A file must match one glob of each list, by its relative or its absolute path. */
  globs?: string[][];
  /** An absolute folder. */
  under?: string;
  hiddenPaths?: ReadonlySet<string>;
}

type FilePredicate = (file: FileInfo) => boolean;

/** Null when the filter lets everything through. */
export function predicateOf({ sourceTypes, languages, globs, under, hiddenPaths }: SearchFilter): FilePredicate | null {
  const checks: FilePredicate[] = [];
  if (sourceTypes?.length) checks.push((file) => mayHold(file, sourceTypes));
  if (languages?.length) checks.push((file) => isInLanguages(languages, file.path, file.language));
  if (under) checks.push((file) => file.absolutePath.startsWith(under.endsWith("/") ? under : `${under}/`));
  if (hiddenPaths?.size) checks.push((file) => !hiddenPaths.has(file.path));
  for (const patterns of globs ?? []) {
    const matches = globMatcher(patterns);
    if (patterns.length) checks.push((file) => matches(file.path) || matches(file.absolutePath));
  }
  return checks.length ? (file) => checks.every((check) => check(file)) : null;
}

/** Some languages keep tests beside the code that they test, so whoever filters must look at the chunks too. */
function mayHold({ sourceType, language }: FileInfo, wanted: SourceType[]): boolean {
  if (wanted.includes(sourceType)) return true;
  return sourceType === "code" && wanted.includes("test") && hasInlineTests(language);
}

/** Globs in which `*` crosses `/`. A pattern also matches as plain text, and as the folder above a path. */
export function globMatcher(patterns: string[]): (path: string) => boolean {
  const cleaned = patterns.map((pattern) => pattern.normalize().replace(/^\.\/|(?<!\/)\/+$/g, "")).filter(Boolean);
  const globs = cleaned.flatMap((pattern) => [pattern, `${pattern}/*`]).map(compileGlob);
  return (path) => {
    const composed = path.normalize();
    return globs.some((matches) => matches(composed)) || cleaned.some((pattern) => isWithin(pattern, composed));
  };
}
