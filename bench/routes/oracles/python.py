"""Prints the routes of `python.py django SETTINGS_MODULE`, or of `python.py flask|fastapi MODULE:APP`."""

import importlib
import inspect
import json
import os
import re
import sys

ROOT = os.getcwd()
# The frameworks answer these for every route.
IMPLIED = {"HEAD", "OPTIONS"}


def file_of(definition):
    path = os.path.relpath(inspect.getsourcefile(definition), ROOT)
    return None if path.startswith("..") or "site-packages" in path else path


def handler_of(function, owner=None):
    function = inspect.unwrap(function)
    if not inspect.isroutine(function):
        function = type(function)
    if owner and not file_of(function):
        return {"file": file_of(owner), "name": function.__name__, "isInherited": True}
    return {"file": file_of(function), "name": function.__name__}


def report(method, path, handler, name, is_library):
    row = {"method": method, "path": path, **handler, "routeName": name}
    print("ROUTE", json.dumps({**row, "isLibrary": is_library and not handler["file"]}))


def django_routes(patterns, prefix, namespaces, is_library):
    for pattern in patterns:
        path = prefix + re.sub(r"\(\?P<(\w+)>[^)]*\)", r"<\1>", str(pattern.pattern)).strip("^$").replace("\\", "")
        if hasattr(pattern, "url_patterns"):
            module = pattern.urlconf_module
            is_foreign = pattern.app_name == "admin" or (inspect.ismodule(module) and not file_of(module))
            inner = namespaces + [pattern.namespace] * bool(pattern.namespace)
            django_routes(pattern.url_patterns, path, inner, is_library or is_foreign)
            continue
        view = pattern.callback
        name = pattern.name and ":".join(namespaces + [pattern.name])
        owner = getattr(view, "cls", None) or getattr(view, "view_class", None)
        if not owner:
            for method in methods_allowed(view):
                report(method, path, handler_of(view), name, is_library)
            continue
        verbs = {verb: verb for verb in owner.http_method_names if hasattr(owner, verb)}
        for verb, action in (getattr(view, "actions", None) or verbs).items():
            if verb.upper() not in IMPLIED:
                is_root = owner.__name__ == "APIRootView"
                report(verb.upper(), path, handler_of(getattr(owner, action), owner), name, is_library or is_root)


def methods_allowed(view):
    """`require_http_methods` keeps its list in a closure."""
    while inspect.isfunction(view):
        methods = inspect.getclosurevars(view).nonlocals.get("request_method_list")
        if methods:
            return set(methods) - IMPLIED
        view = getattr(view, "__wrapped__", None)
    return ["ANY"]


def django(settings):
    os.environ["DJANGO_SETTINGS_MODULE"] = settings
    importlib.import_module("django").setup()
    django_routes(importlib.import_module("django.urls").get_resolver().url_patterns, "/", [], False)


def load(target):
    module, name = target.split(":")
    return getattr(importlib.import_module(module), name)


def flask(target):
    app = load(target)
    for rule in app.url_map.iter_rules():
        for method in rule.methods - IMPLIED:
            report(method, rule.rule, handler_of(app.view_functions[rule.endpoint]), rule.endpoint, True)


def fastapi(target):
    for route in load(target).routes:
        for method in getattr(route, "methods", None) or []:
            report(method, route.path, handler_of(route.endpoint), route.name, True)


sys.path[0] = ROOT
{"django": django, "flask": flask, "fastapi": fastapi}[sys.argv[1]](sys.argv[2])
sys.stdout.flush()
# An application may have started threads of its own.
os._exit(0)
