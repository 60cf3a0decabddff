import { bash } from "./bash/bash.ts";
import { c } from "./c/c.ts";
import type { Conventions } from "./conventions.ts";
import { cpp } from "./cpp/cpp.ts";
import { csharp } from "./csharp/csharp.ts";
import { razor } from "./csharp/razor.ts";
import { cuda } from "./cuda/cuda.ts";
import { dart } from "./dart/dart.ts";
import { elixir } from "./elixir/elixir.ts";
import type { Framework } from "./framework.ts";
import { go } from "./go/go.ts";
import { goTemplate } from "./go/templates.ts";
import { haskell } from "./haskell/haskell.ts";
import { java } from "./java/java.ts";
import { astro, svelte, vue } from "./javascript/components.ts";
import { javascript } from "./javascript/javascript.ts";
import { kotlin } from "./kotlin/kotlin.ts";
import type { Language, NameRules, PatternLanguage, ScannedLanguage } from "./language.ts";
import { lua } from "./lua/lua.ts";
import { blade } from "./php/blade.ts";
import { php } from "./php/php.ts";
import { prisma } from "./prisma/prisma.ts";
import { proto } from "./proto/proto.ts";
import { jinja } from "./python/jinja.ts";
import { python } from "./python/python.ts";
import { erb } from "./ruby/erb.ts";
import { ruby } from "./ruby/ruby.ts";
import { rust } from "./rust/rust.ts";
import { scala } from "./scala/scala.ts";
import { sql } from "./sql/sql.ts";
import { swift } from "./swift/swift.ts";
import { terraform } from "./terraform/terraform.ts";
import { tsx, typescript } from "./typescript/typescript.ts";
import { zig } from "./zig/zig.ts";

/** Each names the package whose grammar parses the most real files, which `bench:grammars --candidates` compares. */
export const LANGUAGES: readonly (Language | ScannedLanguage)[] = [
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
  jinja,
  blade,
  razor,
  goTemplate,
  cuda,
  dart,
];

export function languageById(id: string | null): Language | ScannedLanguage | undefined {
  return LANGUAGES.find((language) => language.id === id);
}

const PATTERN_LANGUAGES: readonly PatternLanguage[] = [sql, proto, prisma, terraform];

export function patternLanguageById(id: string | null): PatternLanguage | undefined {
  return PATTERN_LANGUAGES.find((language) => language.id === id);
}

/** Undefined for a language whose uses are not followed. */
export function nameRulesOf(id: string | null): NameRules | undefined {
  return (languageById(id) ?? patternLanguageById(id))?.rules;
}

/** Empty for a language that has none. */
export function grammarOf(id: string): string {
  const language = languageById(id);
  return language && "grammar" in language ? language.grammar : "";
}

/** Languages of one family can call each other. */
export function familyOf(id: string | null): string | null {
  return languageById(id)?.rules.family ?? id;
}

export function conventionsOf(id: string | null): Conventions {
  return languageById(id)?.conventions ?? {};
}

export const FRAMEWORKS: readonly Framework[] = [...new Set(LANGUAGES.flatMap(({ frameworks = [] }) => frameworks))];
