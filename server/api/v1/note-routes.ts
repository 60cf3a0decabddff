import { z } from "zod";
import type { Subject } from "../../projects/note-target.ts";
import { type AnnotatedReply, MAX_NOTE_LENGTH, NOTE_STATES } from "../../protocol/notes.ts";
import { readBody } from "../body.ts";
import { readQuery, symbolFields, text, whole } from "./query.ts";
import type { V1Group } from "./router.ts";

const definition = z
  .string({ error: "Give the note as text; it is required" })
  .max(MAX_NOTE_LENGTH, `A note holds at most ${MAX_NOTE_LENGTH} characters. Shorten it`)
  .regex(/\S/, "The note is blank. To take one back, use undefine");

/** `/notes` takes a file or a symbol, whichever `target` names. */
const SUBJECTS: Record<string, z.ZodType<Subject>> = {
  "/structure": z.object({ file: text }),
  "/symbols": z.object(symbolFields),
  "/notes": z.object({ ...symbolFields, symbol: text.optional(), target: text.optional() }),
};

const filterSchema = z.object({
  file: text.optional(),
  q: text.optional(),
  state: z.enum(NOTE_STATES).optional(),
  order: z.enum(["path", "useful"]).optional(),
  limit: whole(1, 10_000).optional(),
});

export const noteRoutes: V1Group = (v1) => {
  for (const [family, subject] of Object.entries(SUBJECTS)) {
    const worded = subject.and(z.object({ definition }));
    for (const verb of ["define", "redefine"] as const) {
      v1.route(
        "POST",
        `${family}/${verb}`,
        async (c, { annotator }) => {
          const { definition, ...named } = await readBody(c, worded);
          return annotator[verb](named, definition);
        },
        placeIn,
      );
    }
    v1.route(
      "POST",
      `${family}/undefine`,
      async (c, { annotator }) => annotator.undefine(await readBody(c, subject)),
      placeIn,
    );
  }

  v1.route(
    "POST",
    "/structure/mark",
    async (c, { annotator }) => {
      const { file, mark } = await readBody(c, z.object({ file: text, mark: text }));
      return annotator.mark(file, mark);
    },
    placeIn,
  );

  v1.route(
    "POST",
    "/structure/unmark",
    async (c, { annotator }) => {
      const { file, mark } = await readBody(c, z.object({ file: text, mark: text.optional() }));
      return annotator.unmark(file, mark);
    },
    placeIn,
  );

  v1.route("GET", "/notes", (c, { annotator }) => annotator.list(readQuery(c, filterSchema)));
  v1.route("POST", "/annotations/save", (_, { annotator }) => annotator.save());
  v1.route("POST", "/annotations/load", (_, { annotator }) => annotator.load());
};

function placeIn({ file, symbol }: AnnotatedReply): string {
  return symbol ? `${file}::${symbol}` : file;
}
