/** What someone typed: the value if it is JSON, and otherwise the text. */
export function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The object in a JSON text, or null if the text is anything else. */
export function parseJsonObject(text: string): Record<string, unknown> | null {
  const value = jsonOrText(text);
  return isJsonObject(value) ? value : null;
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Deeper values overflow the stack when they are checked or written out. */
const MAX_DEPTH = 64;

/** How a JSON text is too deep or has too many items, or null. It scans rather than parses, which costs no memory. */
export function jsonExcess(json: string, maxItems = Number.POSITIVE_INFINITY): string | null {
  let depth = 0;
  let items = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === "\\" ? 1 : 0;
    else if (character === "}" || character === "]") depth--;
    else if (character === "," || character === "{" || character === "[") {
      if (character !== "," && ++depth > MAX_DEPTH) return `nests more than ${MAX_DEPTH} levels deep`;
      if (++items > maxItems) return `holds more than ${maxItems} items`;
    }
  }
  return null;
}
