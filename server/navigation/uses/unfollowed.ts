import { isKeywordLanguage } from "../../languages/detect.ts";
import type { CheckoutIndex } from "../checkout-index.ts";

/** A warning for each language, among those of some files, that Brain finds definitions in but no uses. */
export function unfollowedIn({ files }: CheckoutIndex, paths: string[]): string[] {
  const languages = new Set(paths.flatMap((path) => files.indexed.get(path)?.language ?? []));
  return [...languages]
    .filter(isKeywordLanguage)
    .map(
      (language) => `Calls and other uses are not followed in ${language}: its lines with a name are only mentions.`,
    );
}
