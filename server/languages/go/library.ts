import { Library } from "../library.ts";

export const GO_LIBRARY = new Library({ opaque: "any", text: "string" }, { isClosed: true });
