"""Asks libclang what C++ files define, and what each name in them means. CPATH adds folders of headers."""
import ctypes, json, os, sys
from clang.cindex import CursorKind as K, File, Index, c_object_p, conf

root = sys.argv[1]
paths = sys.stdin.read().split("\n")
KINDS = {
    **dict.fromkeys([K.FUNCTION_DECL, K.CXX_METHOD, K.FUNCTION_TEMPLATE], "function"),
    **dict.fromkeys([K.CLASS_DECL, K.STRUCT_DECL, K.UNION_DECL, K.ENUM_DECL, K.CLASS_TEMPLATE, K.TYPEDEF_DECL, K.TYPE_ALIAS_DECL], "type"),
    **dict.fromkeys([K.FIELD_DECL, K.VAR_DECL, K.ENUM_CONSTANT_DECL], "field"),
}
BODIES = {K.FUNCTION_DECL, K.CXX_METHOD, K.FUNCTION_TEMPLATE, K.CONSTRUCTOR, K.DESTRUCTOR, K.CONVERSION_FUNCTION, K.LAMBDA_EXPR}
REFERENCES = {K.DECL_REF_EXPR, K.MEMBER_REF_EXPR, K.MEMBER_REF, K.TYPE_REF, K.TEMPLATE_REF}
# Otherwise one missing header makes libclang skip all later ones, and a function gets another identity in that file.
KEEP_GOING = 0x200
texts = {path: open(os.path.join(root, path), "rb").read() for path in paths}
definitions, occurrences = {}, {}


def place_of(cursor, name):
    """Where the name is written, which may be in a macro's argument. None if a macro's body made it."""
    file, line, column, offset = c_object_p(), ctypes.c_uint(), ctypes.c_uint(), ctypes.c_uint()
    conf.lib.clang_getFileLocation(cursor.location, *map(ctypes.byref, (file, line, column, offset)))
    path = os.path.relpath(File(file).name, root) if file else None
    if name.isidentifier() and path in texts and texts[path].startswith(name.encode(), offset.value):
        return {"name": name, "path": path, "line": line.value, "column": column.value}


def id_of(cursor):
    """An instance of a template stands for the template."""
    while (template := conf.lib.clang_getSpecializedCursorTemplate(cursor)) is not None:
        cursor = template
    # `typedef struct Cart Cart` names no second type.
    if cursor.kind == K.TYPEDEF_DECL and cursor.underlying_typedef_type.get_canonical().get_declaration().spelling == cursor.spelling:
        cursor = cursor.underlying_typedef_type.get_canonical().get_declaration()
    first = cursor.canonical.location
    # The fields of an instance lead to no template, but they share its place.
    if cursor.kind == K.FIELD_DECL:
        return f"{first.file}:{first.offset}"
    # Two programs may each have a class of one name.
    return cursor.get_usr() + (str(first.file) if str(first.file).endswith((".cc", ".cpp")) else "")


def visit(cursor, is_local):
    try:
        kind = cursor.kind
    except ValueError:
        return
    target = cursor.referenced if kind in REFERENCES else cursor if kind in KINDS or kind == K.PARM_DECL else None
    place = target is not None and target.kind != K.OVERLOADED_DECL_REF and place_of(cursor, target.spelling)
    if place:
        key = id_of(target)
        occurrences[tuple(place.values())] = {**place, "targets": [key], "role": "use" if kind in REFERENCES else "optional"}
        is_constructor = cursor.semantic_parent is not None and cursor.semantic_parent.spelling == cursor.spelling
        is_whole = cursor.is_definition() or KINDS.get(kind) != "type" and key not in definitions
        is_alias = kind == K.TYPEDEF_DECL and key in definitions
        if kind in KINDS and is_whole and not is_alias and not is_local and not is_constructor:
            definitions[key] = {**place, "id": key, "kind": KINDS[kind]}
    for child in cursor.get_children():
        visit(child, is_local or kind in BODIES)


conf.lib.clang_getSpecializedCursorTemplate.errcheck = lambda result, _, args: (
    None if result == conf.lib.clang_getNullCursor() else setattr(result, "_tu", args[0]._tu) or result
)
index, visited = Index.create(), set()
flags = ["-xc++", "-std=c++17", "-ferror-limit=0", f"-I{root}", f"-I{root}/include"]
for source in (path for path in paths if path.endswith((".cc", ".cpp"))):
    fresh = set()
    for cursor in index.parse(os.path.join(root, source), flags, options=KEEP_GOING).cursor.get_children():
        path = cursor.location.file and os.path.relpath(cursor.location.file.name, root)
        if path in texts and path not in visited:
            fresh.add(path)
            visit(cursor, False)
    visited |= fresh
json.dump({"definitions": list(definitions.values()), "occurrences": list(occurrences.values())}, sys.stdout)
