"""A script that calls a user's function, so that it runs like any other command.

It leaves notes in the job's folder: when it had loaded ctt, and what the function raised.
"""

import importlib
import inspect
import json
import operator
import pickle
import sys
import time
import traceback
from functools import partial
from pathlib import Path
from typing import Any


def main(function: str, folder: str, request: str, output: str, notes: str) -> None:
    arguments = pickle.loads(Path(request).read_bytes())  # written a moment ago, by the worker
    start = {"started": time.time(), "cpu_seconds": time.process_time()}
    Path(notes).write_text(json.dumps(start))
    sys.path.insert(0, folder)
    try:
        _call(function, arguments, Path(output))
    except Exception as error:
        raised = traceback.format_exception_only(error)[-1]
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}, line {place.lineno}"
        if place.filename == __file__ or place.filename.startswith("<frozen"):
            where = ""
        Path(notes).write_text(json.dumps({**start, "raised": raised, "where": where}))
        raise


def _call(function: str, arguments: dict[str, Any], output: Path) -> None:
    module, _, name = function.partition(":")
    solve = operator.attrgetter(name)(importlib.import_module(module))
    signature = inspect.signature(solve)
    extra = {"report": partial(_write, output)} if "report" in signature.parameters else {}
    try:
        signature.bind(**arguments, **extra)
    except TypeError:  # it has its own names for them
        returned = solve(*arguments.values(), **extra)
    else:
        returned = solve(**arguments, **extra)
    if returned is not None:
        _write(output, returned)


def _write(output: Path, timetable: Any) -> None:
    lectures = [
        [str(course), str(room), operator.index(day), operator.index(timeslot)]
        for course, room, day, timeslot in getattr(timetable, "timetable", timetable)
    ]
    draft = output.with_suffix(".draft")
    draft.write_text(json.dumps(lectures))
    draft.replace(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
