import { existsSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import type { Definition, Judgement, Occurrence } from "../oracle.ts";

export function judgeTypeScript(root: string, paths: string[]): Judgement {
  const program = ts.createProgram(
    paths.map((path) => join(root, path)),
    optionsOf(root),
  );
  const checker = program.getTypeChecker();
  const definitions = new Map<string, Definition>();
  const occurrences: Occurrence[] = [];

  const placeOf = (node: ts.Node): Pick<Occurrence, "path" | "line" | "column"> => {
    const source = node.getSourceFile();
    const { line, character } = source.getLineAndCharacterOfPosition(node.getStart());
    return { path: relative(root, source.fileName), line: line + 1, column: character };
  };
  // Overloads, accessor pairs and merged declarations are one symbol, which the first of them names.
  const idsOf = (symbol: ts.Symbol): string[] =>
    checker.getRootSymbols(symbol).flatMap(({ declarations }) => {
      const first = declarations?.[0];
      return first ? `${first.getSourceFile().fileName}@${first.pos}` : [];
    });

  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    if (!ts.isMemberName(node)) return;
    const symbols = symbolsAt(node, checker);
    const targets = [...new Set(symbols.flatMap(idsOf))];
    const [id] = targets;
    // Without its dependencies installed, much of a repository has no type. The compiler has no opinion there.
    if (!id) return;
    const isDeclared = symbols.some(({ declarations }) => declarations?.some((each) => nameOf(each) === node));
    const kind = isDeclared && targets.length === 1 ? kindOf(node.parent) : undefined;
    if (kind && !definitions.has(id)) definitions.set(id, { id, kind, name: node.text, ...placeOf(node) });
    // A literal that states no type may yet be passed to something that does.
    if (isDeclared && ts.isObjectLiteralExpression(node.parent.parent) && targets.length === 1) return;
    const isImport = ts.findAncestor(node, (each) => ts.isImportDeclaration(each) || ts.isExportDeclaration(each));
    const role = isImport ? "import" : isDeclared || targets.length > 1 ? "optional" : "use";
    occurrences.push({ name: node.text, ...placeOf(node), targets, role });
  };
  for (const path of paths) program.getSourceFile(join(root, path))?.forEachChild(visit);
  return { definitions: [...definitions.values()], occurrences };
}

/** One program holds the whole repository, with the path aliases of its root configuration. */
function optionsOf(root: string): ts.CompilerOptions {
  const file = ["tsconfig.base.json", "tsconfig.json"].map((name) => join(root, name)).find(existsSync);
  const config = file ? ts.readConfigFile(file, ts.sys.readFile).config : {};
  return {
    ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    jsx: ts.JsxEmit.Preserve,
    lib: ["lib.esnext.full.d.ts"],
    types: [],
  };
}

/** Sees through imports, `{ run }` and `const { run } = task`. A literal's key means the field of the expected type. */
function symbolsAt(name: ts.MemberName, checker: ts.TypeChecker): ts.Symbol[] {
  const { parent } = name;
  const fieldOf = (type: ts.Type | undefined): ts.Symbol | undefined =>
    type?.getNonNullableType().getProperty(name.text);
  let symbols = [checker.getSymbolAtLocation(name)];
  if (ts.isBindingElement(parent) && ts.isObjectBindingPattern(parent.parent)) {
    if ((parent.propertyName ?? parent.name) === name) symbols = [fieldOf(checker.getTypeAtLocation(parent.parent))];
  } else if (ts.isJsxAttribute(parent)) {
    symbols = [fieldOf(checker.getContextualType(parent.parent))];
  } else if (ts.isObjectLiteralExpression(parent.parent) && nameOf(parent) === name) {
    symbols = [fieldOf(checker.getContextualType(parent.parent)) ?? symbols[0]];
    if (ts.isShorthandPropertyAssignment(parent)) symbols.push(checker.getShorthandAssignmentValueSymbol(parent));
  }
  return symbols.flatMap((symbol) => withOrigins(symbol, checker));
}

/** `api.run` is also the `run` of `const api = { run }`. */
function withOrigins(symbol: ts.Symbol | undefined, checker: ts.TypeChecker): ts.Symbol[] {
  if (!symbol) return [];
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const node = target.valueDeclaration;
  const isShorthand = node && ts.isShorthandPropertyAssignment(node);
  return [target, ...(isShorthand ? withOrigins(checker.getShorthandAssignmentValueSymbol(node), checker) : [])];
}

function nameOf(node: ts.Node): unknown {
  return "name" in node ? node.name : undefined;
}

function kindOf(node: ts.Node): Definition["kind"] | undefined {
  const owner = ts.isParameterPropertyDeclaration(node, node.parent) ? node.parent.parent : node.parent;
  if (ts.findAncestor(owner, (each) => ts.isFunctionLike(each) || ts.isBlock(each))) return undefined;
  if (ts.findAncestor(node, (each) => ts.isIterationStatement(each, false))) return undefined;
  if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) return "type";
  if (ts.isTypeAliasDeclaration(node) || ts.isEnumDeclaration(node)) return "type";
  // The members of a type or an object that has no name cannot be asked for.
  if (ts.isTypeLiteralNode(owner) && !ts.isTypeAliasDeclaration(owner.parent)) return undefined;
  if (ts.isObjectLiteralExpression(owner) && !ts.isVariableDeclaration(owner.parent)) return undefined;
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isMethodSignature(node)) return "function";
  if (ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)) {
    const value = node.initializer;
    return value && (ts.isArrowFunction(value) || ts.isFunctionExpression(value)) ? "function" : "field";
  }
  const isField = ts.isPropertySignature(node) || ts.isEnumMember(node) || ts.isAccessor(node) || ts.isParameter(node);
  return isField ? "field" : undefined;
}
