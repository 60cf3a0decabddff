"""A pytest plugin. A test that passes is run again for each handler that it reached, with that handler broken."""

import collections
import json
import os

from _pytest.runner import runtestprotocol

# A file none of whose first so many tests fail is counted as passing, which can only lower the score.
MAX_TRIES = 5

broken = None
reached = set()
tries = collections.Counter()
failing = collections.defaultdict(set)


def trap(number):
    reached.add(number)
    if number == broken:
        raise RuntimeError("broken")


def passes(item, nextitem):
    reached.clear()
    return all(report.passed for report in runtestprotocol(item, log=False, nextitem=nextitem))


def pytest_runtest_protocol(item, nextitem):
    global broken
    file = item.nodeid.split("::")[0]
    for number in sorted(reached) if passes(item, nextitem) else []:
        if file in failing[number] or tries[number, file] == MAX_TRIES:
            continue
        tries[number, file] += 1
        # A test of unittest gives up its instance once it has run.
        again = type(item).from_parent(item.parent, name=item.name) if item.cls and hasattr(item, "_testcase") else item
        broken = number
        if not passes(again, nextitem) and number in reached:
            failing[number].add(file)
        broken = None
    return True


def pytest_sessionfinish():
    with open(os.environ["FAILING_FILE"], "w") as output:
        json.dump({number: sorted(files) for number, files in failing.items()}, output)
