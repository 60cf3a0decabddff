import { Library } from "../library.ts";

export const PHP_LIBRARY = new Library({
  opaque: "mixed object callable",
  own: "self static",
  text: "string",
  givesQuery: `query newQuery all get where orWhere whereIn whereNotIn whereNull whereNotNull whereHas whereDoesntHave has
    whereBetween whereDate whereRaw whereKey with without withCount withTrashed onlyTrashed withoutGlobalScopes scopes select
    join leftJoin orderBy orderByDesc latest oldest groupBy limit take skip offset when distinct paginate cursor lazy
    findMany filter sortBy values`,
  givesRecord: `find findOrFail findOrNew first firstOrFail firstWhere sole last create forceCreate make firstOrCreate
    firstOrNew updateOrCreate`,
});
