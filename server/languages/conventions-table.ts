import { bashConventions } from "./bash/conventions.ts";
import { cConventions } from "./c/conventions.ts";
import type { Conventions } from "./conventions.ts";
import { csharpConventions } from "./csharp/conventions.ts";
import { dartConventions } from "./dart/conventions.ts";
import { elixirConventions } from "./elixir/conventions.ts";
import { goConventions } from "./go/conventions.ts";
import { haskellConventions } from "./haskell/conventions.ts";
import { javaConventions } from "./java/conventions.ts";
import { javascriptConventions } from "./javascript/conventions.ts";
import { kotlinConventions } from "./kotlin/conventions.ts";
import { luaConventions } from "./lua/conventions.ts";
import { phpConventions } from "./php/conventions.ts";
import { pythonConventions } from "./python/conventions.ts";
import { rubyConventions } from "./ruby/conventions.ts";
import { rustConventions } from "./rust/conventions.ts";
import { scalaConventions } from "./scala/conventions.ts";
import { swiftConventions } from "./swift/conventions.ts";
import { typescriptConventions } from "./typescript/conventions.ts";
import { zigConventions } from "./zig/conventions.ts";

const BY_LANGUAGE: Record<string, Conventions> = {
  astro: typescriptConventions,
  bash: bashConventions,
  c: cConventions,
  cpp: cConventions,
  csharp: csharpConventions,
  cuda: cConventions,
  dart: dartConventions,
  elixir: elixirConventions,
  erb: rubyConventions,
  go: goConventions,
  haskell: haskellConventions,
  java: javaConventions,
  javascript: javascriptConventions,
  kotlin: kotlinConventions,
  lua: luaConventions,
  php: phpConventions,
  python: pythonConventions,
  ruby: rubyConventions,
  rust: rustConventions,
  scala: scalaConventions,
  svelte: typescriptConventions,
  swift: swiftConventions,
  tsx: typescriptConventions,
  typescript: typescriptConventions,
  vue: typescriptConventions,
  zig: zigConventions,
};

export function conventionsOf(language: string | null): Conventions {
  return BY_LANGUAGE[language ?? ""] ?? {};
}
