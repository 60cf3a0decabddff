import type { JSX } from "preact";
import type { Place } from "../../server/protocol/page.ts";
import type { ImpactReply } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { fileLink, linkTo, type Parameters, symbolLink } from "../links.ts";
import { Located } from "../located.tsx";
import { Answered, Question, Section } from "../parts.tsx";
import { Reach, summaryOf } from "../reach.tsx";
import { UseItem } from "../rows.tsx";

export function ImpactView(given: Parameters): JSX.Element {
  const { name, file, line } = given;
  return (
    <>
      <Question view="impact" labels={{ name: "A symbol or a file" }} given={given} />
      {name ? (
        <Located
          {...{ name, file, line }}
          linkFor={({ name, file, line }) => linkTo("impact", { name, file, line })}
          ifFile={(path) => <Impact subject={{ file: path }} link={fileLink(path)} />}
        >
          {(found) => (
            <Impact subject={{ name: found.name, file: found.file, line: found.line }} link={symbolLink(found)} />
          )}
        </Located>
      ) : (
        <p>
          Name one to see what depends on it, or{" "}
          <a href={linkTo("review", { base: given.base })}>review what has changed</a>.
        </p>
      )}
    </>
  );
}

function Impact({ subject, link }: { subject: Partial<Place>; link: string }): JSX.Element {
  return (
    <Answered answer={useAnswer<ImpactReply>("impact", subject, { isLocated: true })}>
      {(impact) => (
        <>
          <h1>
            What depends on <a href={link}>{impact.subject}</a>
          </h1>
          <p>{summaryOf(impact)}.</p>
          <Reach impact={impact} first={12} />
          <Section
            title="Mentions"
            items={(impact.mentions ?? []).map((mention) => <UseItem {...mention} />)}
            isCut={impact.mentions_truncated}
          />
        </>
      )}
    </Answered>
  );
}
