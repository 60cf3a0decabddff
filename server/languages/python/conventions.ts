import { isTypeKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const pythonConventions: Conventions = {
  toolFiles:
    /(?:^|\/)(?:(?:settings(?:\/\w+)?|conf|conftest|setup|manage|urls|wsgi|asgi|apps|admin|noxfile|fabfile|gunicorn[\w.]*)\.py$|(?:alembic|management\/commands|templatetags)\/)|\.pyi$/,
  entryPoints: /^main$/,
  inertDecorators:
    /^(?:staticmethod|classmethod|property|cached_property|lru_cache|cache|dataclass|contextmanager|functools|typing|final)$/,
  isUsedUnnamed({ symbol, owner, code }) {
    // A framework reads a nested `Meta`, and whoever holds a base may list its subclasses.
    if (isTypeKind(symbol.kind)) return owner !== undefined || Boolean(symbol.bases?.length);
    // A mixin's method that calls its namesake overrides it, in a base that the mixin does not name.
    return /^__\w+__$/.test(symbol.name) || code.includes(`super().${symbol.name}(`);
  },
  isOffered: (_, { nearest }) =>
    /\bsetup\(|^\[(?:build-system|metadata)\]/m.test(nearest(/^(?:setup\.py|pyproject\.toml|setup\.cfg)$/) ?? ""),
  isCompanion: (_, lead) => /^\s*@(?:(?:\w+\.)*overload|\w+\.(?:setter|deleter))\b/m.test(lead),
  folderModule: "__init__",
  invokedAs: (name) => name.replace(/^__|__$/g, ""),
  loopHeads: [/\bfor (?<variables>[\w, ()]{1,80}) in (?<table>\w+)(?:\.items\(\))?:/g],
  functionLiteral: /\blambda\b/,
  receiverParameter: /\(\s*self\b/,
  formatters: /^format$/,
};
