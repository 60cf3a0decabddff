import { isJsonObject } from "../../platform/json.ts";

const STRING_OR_COMMENT = /("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const STRING_OR_LAST_COMMA = /("(?:[^"\\\n]|\\.)*")|,(?=\s*[}\]])/g;

/** Reads an object from JSON with comments and trailing commas, as tsconfig.json allows. Undefined if it is broken. */
export function parseLooseJson(text: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text.replace(STRING_OR_COMMENT, "$1").replace(STRING_OR_LAST_COMMA, "$1"));
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
