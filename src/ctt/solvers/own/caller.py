"""A script that calls a user's function, so that it runs like any other command."""

import importlib
import inspect
import json
import operator
import pickle
import sys
from pathlib import Path


def main(function: str, folder: str, request: str, output: str) -> None:
    arguments = pickle.loads(Path(request).read_bytes())  # written a moment ago, by the worker
    sys.path.insert(0, folder)
    module, _, name = function.partition(":")
    solve = operator.attrgetter(name)(importlib.import_module(module))
    try:
        inspect.signature(solve).bind(**arguments)
    except TypeError:  # it has its own names for them
        returned = solve(*arguments.values())
    else:
        returned = solve(**arguments)
    if returned is not None:
        lectures = [
            [str(course), str(room), operator.index(day), operator.index(timeslot)]
            for course, room, day, timeslot in getattr(returned, "timetable", returned)
        ]
        Path(output).write_text(json.dumps(lectures))


if __name__ == "__main__":
    main(*sys.argv[1:])
