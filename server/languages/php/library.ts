import { Library } from "../library.ts";

export const PHP_LIBRARY = new Library({ opaque: "mixed object callable", own: "self static", text: "string" });
