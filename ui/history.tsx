import type { JSX } from "preact";
import type { HistoryReply } from "../server/protocol/history.ts";
import type { Place } from "../server/protocol/page.ts";
import { useAnswer } from "./brain.ts";
import { Prose } from "./editor.tsx";
import { Section, Tag } from "./parts.tsx";

const MAX_COMMITS = 100;

/** Nothing until git has answered, or where it has nothing to say. */
export function History(subject: Pick<Place, "name"> & Partial<Place>): JSX.Element | null {
  const { reply } = useAnswer<HistoryReply>("history", { ...subject, limit: MAX_COMMITS }, { isLocated: true });
  if (!reply) return null;
  const items = reply.commits.map(({ commit, date, author, subject, body, change, moved_from }) => (
    <>
      {subject} {change !== "edited" && <Tag tone="plain">{moved_from ? `moved from ${moved_from}` : change}</Tag>}
      <div class="place">{`${commit.slice(0, 8)} · ${date.slice(0, 10)} · ${author}`}</div>
      {commit === reply.reason_commit && body && <Prose text={body} />}
    </>
  ));
  return (
    <>
      <Section title="History" items={items} first={6} isCut={reply.left_out !== null} />
      {reply.uncommitted && <p class="faint">{`It is ${reply.uncommitted} in the working copy, and not committed.`}</p>}
    </>
  );
}
