"""Loaded by way of PYTHONPATH. Appends to TRACE_FILE each function of TRACE_ROOT that starts, and the line that called it."""
import linecache, os, re, sys

root = os.environ["TRACE_ROOT"] + "/"
trace = open(os.environ["TRACE_FILE"], "a", buffering=1)
seen, monitoring = set(), sys.monitoring


def name_line(code):
    """A function's first line is that of its first decorator."""
    lines = linecache.getlines(code.co_filename)
    header = re.compile(rf"\s*(async\s+)?def\s+{re.escape(code.co_name)}\b")
    return next((at + 1 for at in range(code.co_firstlineno - 1, len(lines)) if header.match(lines[at])), None)


def on_start(code, _offset):
    if not code.co_filename.startswith(root) or "/.venv/" in code.co_filename:
        return monitoring.DISABLE
    caller = sys._getframe(1).f_back
    place = f"{caller.f_code.co_filename}:{caller.f_lineno}" if caller else ""
    key = (code.co_filename, code.co_firstlineno, code.co_name, place)
    if key in seen:
        return
    seen.add(key)
    if not (line := name_line(code)):
        return monitoring.DISABLE
    trace.write(f"{code.co_filename.removeprefix(root)}:{line}:{code.co_name}\t{place}\n")


monitoring.use_tool_id(monitoring.PROFILER_ID, "bench:runs")
monitoring.register_callback(monitoring.PROFILER_ID, monitoring.events.PY_START, on_start)
monitoring.set_events(monitoring.PROFILER_ID, monitoring.events.PY_START)
