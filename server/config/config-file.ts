import { createRequire } from "node:module";
import type { ParseError } from "jsonc-parser";
import { BrainError, messageOf } from "../platform/errors.ts";
import { isJsonObject, jsonExcess } from "../platform/json.ts";
import { readStateFile } from "../platform/state-file.ts";
import { decodeText } from "../text/decode.ts";

interface ConfigFile {
  values: Record<string, unknown>;
  warnings: string[];
}

/** Reads a config.json however an editor saved it. A missing or empty file sets nothing. */
export function readConfigFile(path: string): ConfigFile {
  const decoded = decodeText(readStateFile(path) ?? new Uint8Array());
  if (!decoded) throw new BrainError("invalid", `${path} is not a text file. Save it as UTF-8, or delete it.`);
  const warnings = decoded.guessed
    ? [`${path} is not UTF-8 and was read as ${decoded.encoding}. Save it as UTF-8.`]
    : [];
  const text = decoded.text.replace(/\r\n?/g, "\n");
  if (text.trim() === "") return { values: {}, warnings };

  let values: unknown;
  try {
    values = JSON.parse(text);
  } catch (error) {
    throw new BrainError(
      "invalid",
      `${path} is not valid JSON: ${describeSyntaxError(error, text)}. Fix or delete it.`,
    );
  }
  if (!isJsonObject(values)) throw new BrainError("invalid", `${path} must hold a JSON object, such as {}.`);
  return { values, warnings };
}

/** Drops the excerpt that the parser quotes, which could be part of a key. */
function describeSyntaxError(error: unknown, text: string): string {
  const message = messageOf(error);
  const position = /at position (\d+)/.exec(message)?.[1] ?? firstErrorOffset(text);
  const cause = message.replace(/(?:, (?:\.\.\.)?"| (?:in JSON )?at position ).*/s, "");
  if (position === undefined) return cause;
  const isComment = /^\/[/*]/.test(text.slice(Number(position)));
  const line = text.slice(0, Number(position)).split("\n").length;
  return `${isComment ? "Unexpected comment" : cause} on line ${line}`;
}

/** V8 gives no position for an unexpected token. Loaded only here, since every command reads its config. */
function firstErrorOffset(text: string): number | undefined {
  const jsonc: typeof import("jsonc-parser") = createRequire(import.meta.url)("jsonc-parser");
  // Its parser recurses.
  if (jsonExcess(text)) return undefined;
  const errors: ParseError[] = [];
  jsonc.parse(text, errors, { disallowComments: true });
  return errors[0]?.offset;
}
