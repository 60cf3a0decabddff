/** Text as it was typed, then composed and decomposed where those differ: `é` is one code point or two. */
export function unicodeForms(text: string): string[] {
  return [...new Set([text, text.normalize("NFC"), text.normalize("NFD")])];
}
