import type { ComponentChildren, JSX } from "preact";
import type { Candidate, LocateReply } from "../server/protocol/page.ts";
import { useAnswer } from "./brain.ts";
import { fileLink, linkTo } from "./links.ts";
import { Answered, Section } from "./parts.tsx";

interface LocatedProps {
  name: string;
  file?: string | undefined;
  line?: string | undefined;
  /** Where choosing one of several leads. */
  linkFor(candidate: Candidate): string;
  /** For a name that is a file's. */
  ifFile(file: string): ComponentChildren;
  children(found: Candidate): ComponentChildren;
}

/** The symbol that a name or an address stands for now, or a list to choose from. */
export function Located({ name, file, line, linkFor, ifFile, children }: LocatedProps): JSX.Element {
  const answer = useAnswer<LocateReply>("page locate", { name, file, line: line && Number(line) });
  const isFound = answer.reply?.candidates.length === 1 || Boolean(answer.reply?.file);
  return (
    <Answered answer={answer} isQuiet={isFound}>
      {({ candidates, file: named, partial }) => {
        const [first, second] = candidates;
        if (named) return ifFile(named);
        if (first && !second) return children(first);
        if (!first) return <Missing name={name} file={file} isKnown={!partial} />;
        const items = candidates.map((candidate) => (
          <>
            <a href={linkFor(candidate)}>{candidate.name}</a>
            <div class="place">{`${candidate.kind} in ${candidate.file}:${candidate.line}`}</div>
            <code>{candidate.signature}</code>
          </>
        ));
        return <Section title={`Which ${name} do you mean?`} items={items} first={30} />;
      }}
    </Answered>
  );
}

function Missing({ name, file, isKnown }: { name: string; file: string | undefined; isKnown: boolean }): JSX.Element {
  const what = /[/\\]/.test(name) && !file ? "file or route" : "symbol";
  return (
    <>
      <h1>{`No ${what} is called ${name}${isKnown ? "" : " yet"}`}</h1>
      <p class="actions">
        {file && <span>It may have been renamed or removed.</span>}
        {file && <a href={fileLink(file)}>Open {file}</a>}
        <a href={linkTo("search", { query: name })}>Search for it</a>
      </p>
    </>
  );
}
