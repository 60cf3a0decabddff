import { bash } from "./bash.ts";
import { c } from "./c.ts";
import { astro, erb, svelte, vue } from "./components.ts";
import { cpp } from "./cpp.ts";
import { csharp } from "./csharp.ts";
import { cuda } from "./cuda.ts";
import { dart } from "./dart.ts";
import { elixir } from "./elixir.ts";
import { go } from "./go.ts";
import { haskell } from "./haskell.ts";
import { java } from "./java.ts";
import { javascript } from "./javascript.ts";
import { kotlin } from "./kotlin.ts";
import type { Language } from "./language.ts";
import { lua } from "./lua.ts";
import { php } from "./php.ts";
import { python } from "./python.ts";
import { ruby } from "./ruby.ts";
import { rust } from "./rust.ts";
import { scala } from "./scala.ts";
import { swift } from "./swift.ts";
import { tsx, typescript } from "./typescript.ts";
import { zig } from "./zig.ts";

/** Each names the package whose grammar parses the most real files, which `bench:grammars --candidates` compares. */
export const LANGUAGES: readonly Language[] = [
  typescript,
  tsx,
  javascript,
  python,
  go,
  csharp,
  rust,
  java,
  c,
  cpp,
  kotlin,
  swift,
  scala,
  ruby,
  php,
  zig,
  elixir,
  lua,
  bash,
  haskell,
  vue,
  svelte,
  astro,
  erb,
  cuda,
  dart,
];

export function languageById(id: string | null): Language | undefined {
  return LANGUAGES.find((language) => language.id === id);
}
