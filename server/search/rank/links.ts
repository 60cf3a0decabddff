import { groupBy } from "../../platform/group-by.ts";
import type { Candidate, CandidateFile } from "../retrieve/candidate.ts";

/** How many of the best definitions, tests and files lead, and so pass some of their standing on. */
const LEADERS = { definitions: 8, tests: 6, files: 24 };
/** A name of one word, such as `get`, may be in a text for any reason. */
const ONE_WORD_NAME = 0.3;
/** Prose holds this much more of a question than the code that answers it. Beyond that, code is not the subject. */
const USUAL_COVERAGE_GAP = 0.25;
/** Of a `definitionTerm`. */
const TEST_AFFIX = /(?<=^§)tests?|(?:unit)?(?:tests?|specs?|suite)$/;

/**
 * Weighs how candidates, which come best first, are linked to the leaders. A use is a definition's name in another's
 * text: that ranks as well as the resolved call graph does, and needs no checkout, only terms that are loaded already.
 */
export function weighLinks(candidates: Candidate[]): void {
  const firsts = [...groupBy(candidates, ({ definition }) => definition).values()].flatMap((own) => own.slice(0, 1));
  const code = firsts.filter(({ sourceType }) => sourceType === "code");
  const tests = firsts.filter(({ sourceType }) => sourceType === "test");
  const byName = groupBy(code, ({ definition }) => definition.shape.nameHash || null);
  const byFile = groupBy(code, ({ file }) => file);
  const clarityOf = ({ definition: { shape } }: Candidate): number =>
    (shape.nameLength > 1 ? 1 : ONE_WORD_NAME) / Math.sqrt(byName.get(shape.nameHash)?.length ?? 1);

  for (const [rank, leader] of code.slice(0, LEADERS.definitions).entries()) {
    const standing = standingAt(rank);
    const { nameHash } = leader.definition.shape;
    for (const used of namedIn(leader, byName)) used.definition.usedByLeaders += standing * clarityOf(used);
    for (const file of nameHash === 0 ? [] : byFile.keys()) {
      for (const user of file.evidence.definitionsWith(nameHash)) {
        if (user.shape.nameHash !== nameHash) user.usesLeaders += standing * clarityOf(leader);
      }
    }
    for (const { definition, chunk } of byFile.get(leader.file) ?? []) {
      const chunksBetween = Math.abs(chunk.position - leader.chunk.position) - 1;
      if (definition !== leader.definition) definition.nearLeaders += standing / Math.max(1, chunksBetween);
    }
  }
  for (const [rank, test] of tests.slice(0, LEADERS.tests).entries()) {
    for (const used of namedIn(test, byName)) used.definition.usedByTests += standingAt(rank) * clarityOf(used);
  }
  const covered = code.reduce((most, { definition }) => Math.max(most, definition.coverage), 0);
  for (const own of candidates) own.beyondCode = Math.max(0, own.chunk.coverage - covered - USUAL_COVERAGE_GAP);
  weighFileLinks(
    [...byFile.keys()],
    [...new Set(tests.map(({ file }) => file))].filter((file) => !byFile.has(file)),
  );
}

function weighFileLinks(files: CandidateFile[], tests: CandidateFile[]): void {
  const testsByStem = groupBy(tests, ({ path }) => path.stem.replace(TEST_AFFIX, ""));
  for (const file of files) {
    for (const test of testsByStem.get(file.path.stem) ?? []) file.tested = Math.max(file.tested, test.best);
  }
  files.slice(0, LEADERS.files).forEach((leader, rank) => {
    const standing = standingAt(rank);
    for (const file of files) {
      if (file === leader) continue;
      if (leader.record.terms.visit(file.path.nameHash) > 0) file.namedByLeaders += standing;
      if (leader.path.folderPath === file.path.folderPath) file.besideLeaders += standing;
    }
  });
}

function standingAt(rank: number): number {
  return 1 / Math.sqrt(rank + 1);
}

/** The candidates whose names are in a definition's text, other than its namesakes. */
function namedIn({ file, definition }: Candidate, byName: Map<number, Candidate[]>): Candidate[] {
  const named: Candidate[] = [];
  const { nameHash, definition: position } = definition.shape;
  byName.forEach((candidates, hash) => {
    if (hash !== nameHash && file.record.terms.isInDefinition(hash, position)) named.push(...candidates);
  });
  return named;
}
