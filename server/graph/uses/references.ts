import type { Confidence } from "../../protocol/relations.ts";
import { isCall, isCallableKind, isDataKind, isTypeKind, type ReferenceFact } from "../../syntax/facts.ts";
import { type Budget, COST } from "../budget.ts";
import type { Definition, SourceFile } from "../files/source-files.ts";
import { unique } from "../memo.ts";
import { definitionsIn, isComplete, ofSort } from "../resolution.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { bestOverloads, overloadKey } from "../types/overloads.ts";

import { type Lookup, NameLookup } from "./name-lookup.ts";

/** Where a reference leads. */
export interface ResolvedReference extends Pick<Lookup, "open" | "receivers" | "proof"> {
  file: SourceFile;
  reference: ReferenceFact;
  /** A target is only `possible` if there are several, of which one is meant. */
  targets: Map<Definition, Confidence>;
  /** It calls a variable or a field, which may hold any function that is passed around. */
  callsValue: boolean;
}

/** Narrows what a name stands for to the symbols that one reference to it leads to. */
export class ReferenceResolver {
  private readonly names: NameLookup;

  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
  ) {
    this.names = new NameLookup(evaluator, hierarchy);
  }

  /** One that leads too far may mean anything, and the budget is told. */
  of(reference: ReferenceFact, file: SourceFile, budget: Budget): ResolvedReference {
    const resolved = this.evaluator.lookups.attempt(() => this.resolve(reference, file));
    budget.spend(resolved ? COST.resolvedReference : COST.cutReference);
    if (!resolved) budget.report("expressions");
    return resolved ?? { file, reference, targets: new Map(), open: "anything", receivers: [], callsValue: false };
  }

  private resolve(reference: ReferenceFact, file: SourceFile): ResolvedReference {
    const { evaluator, hierarchy } = this;
    const location = { file, at: reference.at };
    const lookup = this.names.of(reference, location);
    const { open, receivers, passesReceiver, proof } = lookup;
    const found = file.rules.separateMethods
      ? ofSort(lookup.found, isCall(reference) || reference.kind === "function")
      : lookup.found;
    const targets = new Map<Definition, Confidence>();
    const add = (candidates: Definition[]): void => {
      const chosen = bestOverloads(
        unique(candidates),
        reference,
        location,
        { evaluator, hierarchy },
        passesReceiver ? 1 : 0,
      );
      const confidence = areAmbiguous(chosen) ? "possible" : "resolved";
      for (const target of chosen.flatMap((one) => evaluator.partsOf(one))) targets.set(target, confidence);
    };
    const definitions = definitionsIn(found);
    add(definitions);
    // A module that is taken whole is what it exports by default.
    add(definitionsIn(evaluator.values(found.filter(({ is }) => is === "module"))));
    if (!isCall(reference)) return { file, reference, targets, open, receivers, proof, callsValue: false };

    // A call of a variable is also one of the function or object that it holds, and a call of a type one of its constructor.
    const held = evaluator.values(found);
    const { callOperator } = file.rules;
    add(definitionsIn(held));
    add([...targets.keys()].flatMap((type) => evaluator.members.constructorsOf(type)));
    const objects = held.filter(({ is }) => is === "instance");
    if (callOperator) add(definitionsIn(evaluator.member(objects, callOperator)));
    const isValue = proof === "local" || definitions.some(({ symbol }) => isDataKind(symbol.kind));
    const callsValue = isValue && !(isComplete(held) && held.every(({ is }) => is === "named"));
    return { file, reference, targets, open, receivers, proof, callsValue };
  }
}

/** Several targets are not ambiguous if they declare one thing: a prototype and its body, or variants for each platform. */
function areAmbiguous(targets: Definition[]): boolean {
  if (targets.length < 2) return false;
  // A value is of one of a union's types.
  const fields = targets.filter(({ symbol }) => symbol.kind === "field" && !symbol.isImplied);
  if (unique(fields.map((field) => field.file.bodyAround(field) ?? field.symbol.parent)).length > 1) return true;
  if (unique(targets.flatMap(({ symbol }) => (isTypeKind(symbol.kind) ? symbol.name : []))).length > 1) return true;
  const functions = targets.filter(({ symbol }) => isCallableKind(symbol.kind) && symbol.kind !== "macro");
  const bodies = functions.filter(({ symbol }) => !symbol.isBodiless);
  const places = bodies.map(({ file }) => (file.rules.visibility === "folder" ? file.folder : file.path));
  const shapes = (bodies.length > 1 ? bodies : []).concat(functions.filter(({ symbol }) => symbol.isBodiless));
  const keyOf = (one: Definition): string =>
    `${one.symbol.parent}.${one.symbol.name}${JSON.stringify(one.file.bodyAround(one)?.symbol.bases)}${overloadKey(one)}`;
  return unique(places).length > 1 || unique(shapes.map(keyOf)).length > 1;
}
