import { environmentLinks, grpcLinks, localeLinks, markupLinks, sqlLinks } from "./common-links.ts";
import { csharpLinks } from "./csharp/links.ts";
import { goLinks } from "./go/links.ts";
import { javaLinks } from "./java/links.ts";
import { javascriptLinks } from "./javascript/links.ts";
import type { LinkRules } from "./link-rules.ts";
import { phpLinks } from "./php/links.ts";
import { pythonLinks } from "./python/links.ts";
import { rubyLinks } from "./ruby/links.ts";
import { rustLinks } from "./rust/links.ts";

export const LINK_RULES: readonly LinkRules[] = [
  javascriptLinks,
  pythonLinks,
  rubyLinks,
  phpLinks,
  goLinks,
  javaLinks,
  csharpLinks,
  rustLinks,
  markupLinks,
  sqlLinks,
  grpcLinks,
  localeLinks,
  environmentLinks,
];
