const WORD = /\p{Lu}{2,}s(?!\p{Ll})\p{N}*|\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+\p{N}*|\p{N}+/gu;

/** In lower case: `disable` and `http2` for `DisableHTTP2`. A number stays with the word that it follows. */
export function identifierWords(name: string): string[] {
  return name.match(WORD)?.map((word) => word.toLowerCase()) ?? [];
}

export function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export function pascalCase(name: string): string {
  return identifierWords(name).map(capitalised).join("");
}

export function snakeCase(name: string): string {
  return identifierWords(name).join("_");
}
