import type { Language } from "../syntax/language.ts";
import { bash } from "./bash/bash.ts";
import { c } from "./c/c.ts";
import { cpp } from "./cpp/cpp.ts";
import { csharp } from "./csharp/csharp.ts";
import { cuda } from "./cuda/cuda.ts";
import { dart } from "./dart/dart.ts";
import { elixir } from "./elixir/elixir.ts";
import { go } from "./go/go.ts";
import { haskell } from "./haskell/haskell.ts";
import { java } from "./java/java.ts";
import { astro, erb, svelte, vue } from "./javascript/components.ts";
import { javascript } from "./javascript/javascript.ts";
import { kotlin } from "./kotlin/kotlin.ts";
import { lua } from "./lua/lua.ts";
import { php } from "./php/php.ts";
import { python } from "./python/python.ts";
import { ruby } from "./ruby/ruby.ts";
import { rust } from "./rust/rust.ts";
import { scala } from "./scala/scala.ts";
import { swift } from "./swift/swift.ts";
import { tsx, typescript } from "./typescript/typescript.ts";
import { zig } from "./zig/zig.ts";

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
