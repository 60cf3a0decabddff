import type { CodeFacts } from "../../syntax/facts.ts";
import type { ScannedLanguage } from "../language.ts";
import { ScannedFacts } from "../scanned-facts.ts";

/** The templates of `text/template` and `html/template`. */
export const goTemplate: ScannedLanguage = {
  id: "gotemplate",
  scan,
  rules: { family: "go", visibility: "file", borrowsFunctions: true },
};

const TOKEN =
  /\}\}|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|`[^`]*`?|'(?:[^'\\\n]|\\.)*'?|\d[\w.]*|(?=\$|\.?[\p{L}_])(?<root>\$?[\p{L}\p{N}_]*)(?<path>(?:\.[\p{L}\p{N}_]+)*)/gu;
/** Any other name after a dot is the key of a map. */
const EXPORTED = /^\p{Lu}/u;
const OWN_WORDS = new Set(
  `if else end range with define template block break continue nil true false and or not eq ne lt le gt ge
  call html index slice js len print printf println urlquery`.split(/\s+/),
);

function scan(text: string): CodeFacts {
  const found = new ScannedFacts(text);
  for (let start = text.indexOf("{{"); start >= 0; start = text.indexOf("{{", TOKEN.lastIndex)) {
    TOKEN.lastIndex = start;
    for (let token = TOKEN.exec(text); token?.[0] !== "}}"; token = TOKEN.exec(text)) {
      if (!token) {
        found.fail(start);
        return found.whole();
      }
      const { root = "", path } = token.groups ?? {};
      if (/^[^$]/.test(root) && !OWN_WORDS.has(root)) found.refer(root, "call", null, token.index);
      if (path) found.members(found.variable(root), path, token.index + root.length, EXPORTED);
    }
  }
  return found.whole();
}
