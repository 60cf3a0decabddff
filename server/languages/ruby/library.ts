import { Library } from "../library.ts";

export const RUBY_LIBRARY = new Library({
  own: "self",
  givesQuery: `all where not or and order reorder reverse_order limit offset includes preload eager_load joins left_joins
    left_outer_joins distinct group having merge none unscoped unscope lock excluding without references reload to_a`,
  givesRecord: `find find_by find_sole_by sole find_signed find_by_token_for first second last take create build
    find_or_create_by create_or_find_by find_or_initialize_by first_or_create first_or_initialize`,
});
