import { isTypeKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

/** What Rails asks a model or its module for, if it is defined. */
const RAILS_HOOKS =
  /^(?:table_name_(?:prefix|suffix)|use_relative_model_naming\?|model_name|cache_(?:key|version)|readonly\?|persisted\?|as_json|to_(?:param|key|model|\w*partial_path)|attachable_\w+)$/;

export const rubyConventions: Conventions = {
  bareArguments: true,
  toolFiles: /(?:^|\/)(?:app\/(?:controllers|mailers|jobs|channels|policies)\/|config\/initializers\/|Rakefile$)/,
  entryPoints: /^main$/,
  isUsedUnnamed({ symbol, code }) {
    // Whoever holds a base may list its subclasses.
    if (isTypeKind(symbol.kind)) return Boolean(symbol.bases?.length);
    // A method that calls `super` overrides another, even in a module that is mixed into a library's class.
    return RAILS_HOOKS.test(symbol.name) || /\bsuper\b/.test(code);
  },
};
