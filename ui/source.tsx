import type { JSX } from "preact";
import type { SourceReply } from "../server/protocol/page.ts";
import { useAnswer } from "./brain.ts";
import { Code, linesBetween } from "./code.tsx";
import { useShown } from "./memory.ts";
import { Answered } from "./parts.tsx";

interface SourceProps {
  file: string;
  /** By default the whole file. */
  range?: [first: number, last: number];
  marked?: number | undefined;
}

const LINES_AROUND = 300;

/** Lines of a file as they are now. Of very many, those around the marked one come first. */
export function Source({ file, range: [start, end] = [1, Infinity], marked }: SourceProps): JSX.Element {
  const [before, showEarlier] = useShown("earlier lines", LINES_AROUND);
  const [after, showLater] = useShown("later lines", LINES_AROUND);
  const first = Math.max(start, (marked ?? start) - before);
  const last = Math.min(end, (marked ?? start) + after);
  return (
    <Answered answer={useAnswer<SourceReply>("page source", { file, first, last })} isQuiet>
      {(source) => {
        const lastOfAll = Math.min(end, source.text.replace(/\n$/, "").split("\n").length);
        return (
          <>
            {first > start && (
              <button type="button" class="quiet" onClick={showEarlier}>
                Earlier lines
              </button>
            )}
            <Code source={source} rows={linesBetween(first, Math.min(last, lastOfAll))} marked={marked} reveals />
            {last < lastOfAll && (
              <button type="button" class="quiet" onClick={showLater}>
                Later lines
              </button>
            )}
          </>
        );
      }}
    </Answered>
  );
}
