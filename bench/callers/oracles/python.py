"""Lists what Python files define, and asks Jedi what each occurrence of the given names means."""
import ast, json, os, sys
import jedi

root, names = sys.argv[1], set(sys.argv[2:])
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
definitions, ids, occurrences = {}, {}, []


def define(path, owner, name, line, kind):
    """Every assignment to one attribute is the same definition."""
    key = f"{path}:{owner}.{name}"
    definitions.setdefault(key, {"id": key, "kind": kind, "name": name, "path": path, "line": line})
    ids[path, line, name] = key


def outside_classes(node):
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.ClassDef):
            yield child
            yield from outside_classes(child)


def collect(path, owner, node):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ClassDef):
            define(path, owner, child.name, child.lineno, "type")
            collect(path, f"{owner}.{child.name}", child)
        elif isinstance(child, FUNCTIONS):
            is_property = any("property" in ast.unparse(each) for each in child.decorator_list)
            define(path, owner, child.name, child.lineno, "field" if is_property else "function")
            for each in outside_classes(child) if owner else []:
                if isinstance(each, ast.Attribute) and isinstance(each.ctx, ast.Store) and ast.unparse(each.value) == "self":
                    define(path, owner, each.attr, each.lineno, "field")
        elif isinstance(child, ast.Name) and isinstance(child.ctx, ast.Store):
            define(path, owner, child.id, child.lineno, "field")
        elif not isinstance(child, ast.comprehension):
            collect(path, owner, child)


def judge(path, text, tree, project):
    script = jedi.Script(text, path=os.path.join(root, path), project=project, environment=jedi.InterpreterEnvironment())
    lines = text.split("\n")
    for node in ast.walk(tree):
        is_import = isinstance(node, ast.alias)
        name = node.name if is_import else getattr(node, "id", None) or getattr(node, "attr", None)
        if name not in names:
            continue
        line = node.lineno if is_import else node.end_lineno
        start = node.col_offset if is_import else node.end_col_offset - len(name.encode())
        column = len(lines[line - 1].encode()[:start].decode())
        try:
            found = script.goto(line, column, follow_imports=True)
        except Exception:
            continue
        # Jedi takes every assignment for a new definition, so it has no opinion on which attribute one writes.
        is_write = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if not found or is_write and (path, line, name) not in ids:
            continue
        targets = {ids.get((os.path.relpath(each.module_path or "/", root), each.line, each.name)) for each in found}
        role = "import" if is_import else "use" if len(targets) == 1 else "optional"
        occurrences.append({"name": name, "path": path, "line": line, "column": column, "targets": sorted(targets - {None}), "role": role})


files = []
for path in sys.stdin.read().split("\n"):
    text = open(os.path.join(root, path), encoding="utf8", errors="replace").read()
    try:
        files.append((path, text, ast.parse(text)))
    except SyntaxError:
        continue
    collect(path, "", files[-1][2])
project = jedi.Project(root, added_sys_path=[os.path.join(root, "src")])
for file in files if names else []:
    judge(*file, project)
json.dump({"definitions": list(definitions.values()), "occurrences": occurrences}, sys.stdout)
