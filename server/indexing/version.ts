import { EXTRACTOR_VERSION } from "../store/format/code-rows.ts";

/** Raise it when the tables, the tokens or the chunks change: every index is then rebuilt. */
const INDEX_FORMAT = 8;

/** Terms and vectors can be read only by the version that wrote them. */
export const READER_VERSION = `${INDEX_FORMAT}/${EXTRACTOR_VERSION}`;
