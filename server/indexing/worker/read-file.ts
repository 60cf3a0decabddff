import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, readFileSync, realpathSync } from "node:fs";
import { isInLanguages } from "../../languages/detect.ts";
import type { SyntaxReader } from "../../languages/syntax-reader.ts";
import { codeOf, messageOf } from "../../platform/errors.ts";
import { toPosix } from "../../platform/project-paths.ts";
import { comparablePath } from "../../platform/system.ts";
import type { FolderOptions, SkipReason } from "../../protocol/indexing.ts";
import type { WordVectors } from "../../providers/word-vectors.ts";
import type { FileOutcome } from "../../store/file-change.ts";
import { encodeCode } from "../../store/format/code-rows.ts";
import { packText } from "../../store/format/packing.ts";
import { type MentionedWords, mentionedWords } from "../../syntax/mentions.ts";
import { decodeText } from "../../text/decode.ts";
import { maskSecrets } from "../../text/secrets.ts";
import { analyseFile } from "../analyse.ts";
import { isDocumentLanguage } from "../classify.ts";
import { extractFile } from "../extract.ts";
import type { ExtractedFile } from "../extracted.ts";
import type { Stated } from "../surroundings.ts";
import { encodingHintsFor } from "./encoding-hints.ts";

export interface Readers {
  syntax: SyntaxReader;
  wordVectors: () => WordVectors;
}

/** Takes one file from the disk to all that the index stores of it. */
export async function readFile(task: FileTask, readers: Readers): Promise<FileOutcome> {
  const bytes = task.text === undefined ? readBytes(task) : Buffer.from(task.text);
  if (!(bytes instanceof Uint8Array)) return bytes;
  const hash = createHash("sha1").update(bytes).digest("base64url");
  if (hash === task.knownHash) return { kind: "unchanged" };

  const hints = encodingHintsFor(task.absolutePath, task.fallbackEncoding ?? null);
  const input = { path: task.folderPath, bytes, options: task.options, hints, stated: task.stated };
  const extracted = await extractFile(input, task.withSyntax ? readers.syntax : null);
  if ("skipped" in extracted) return skipped(extracted.skipped, extracted.warning);
  if (!isWanted(extracted, task)) return skipped("filtered");

  const { text, chunks, facts, language, sourceType, generated, textStart } = extracted;
  const content = { text, chunks, symbols: facts?.symbols ?? [] };
  const file = {
    hash,
    language,
    sourceType,
    generated,
    textStart,
    warning: task.withSyntax ? extracted.warning : "The parser crashed or hung on this file; it is indexed as text.",
    text: packText(text),
    chunks: JSON.stringify(chunks),
    analysis: analyseFile(task.path, content, task.withVectors ? readers.wordVectors() : null),
    code: encodeCode(facts, mentionsIn(extracted, bytes, task.folderPath)),
  };
  return task.withSyntax ? { kind: "indexed", file } : { kind: "indexed", file, failed: true };
}

/** A page is indexed by its prose, but names stand in its markup: it may be a template. */
function mentionsIn({ text, facts, language }: ExtractedFile, bytes: Uint8Array, path: string): MentionedWords {
  if (language === "html") return mentionedWords(maskSecrets(decodeText(bytes)?.text ?? text, path), null, false);
  return mentionedWords(text, facts, isDocumentLanguage(language));
}

/** Planning has checked the file, but it may have been replaced since. */
function readBytes({ absolutePath, maxSize }: FileTask): Uint8Array | FileOutcome {
  let descriptor: number | undefined;
  try {
    // git lists a tracked file even after a folder above it has become a link.
    const target = toPosix(realpathSync.native(absolutePath));
    if (comparablePath(target) !== comparablePath(absolutePath)) return skipped("link");
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    descriptor = openSync(absolutePath, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (!stats.isFile()) return skipped("special_file");
    return stats.size > maxSize ? skipped("too_large") : readFileSync(descriptor);
  } catch (error) {
    const code = codeOf(error) ?? messageOf(error);
    if (["ENOENT", "ENOTDIR"].includes(code)) return { kind: "removed" };
    if (["EACCES", "EPERM"].includes(code))
      return skipped("unreadable", `Cannot be read (${code}). Check its permissions.`);
    // Out of memory or descriptors, or locked by another program.
    return { ...skipped("unreadable", `Cannot be read (${code}).`), failed: true };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function isWanted({ sourceType, language }: ExtractedFile, { options, path }: FileTask): boolean {
  if (sourceType === "doc") return true;
  const languages = options.supported_languages;
  return options.include_code && (!languages?.length || isInLanguages(languages, path, language));
}

function skipped(reason: SkipReason, warning: string | null = null): FileOutcome {
  return { kind: "skipped", reason, warning };
}

export interface FileTask {
  absolutePath: string;
  /** As stored: its words are indexed. */
  path: string;
  /** Below the indexed folder: it tells tests from code. */
  folderPath: string;
  /** Taken for the file, which is then not read. */
  text?: string;
  options: FolderOptions;
  /** In bytes, when it was planned. */
  size?: number;
  maxSize: number;
  fallbackEncoding?: string | null;
  stated?: Stated | undefined;
  /** The file is not extracted again if its bytes still have this digest. */
  knownHash: string | null;
  withVectors: boolean;
  /** False on the last try, after the parser crashed or hung on this file. */
  withSyntax: boolean;
}

/** A worker says that it is ready, then answers its tasks in order. */
export type WorkerMessage = "ready" | "dropped" | FileOutcome;

/** At "drop", a worker skips the tasks that it has not begun, and then says "dropped". */
export type PoolMessage = "drop" | FileTask;
