"""What `--json` prints."""

import json
from argparse import ArgumentParser
from collections.abc import Iterable

from ctt_validator import Change, Report


def add_json_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--json", action="store_true", help="print one JSON object and nothing else"
    )


def print_json(instance: str, **fields: object) -> None:
    print(json.dumps({"instance": instance, **fields}))


def score_fields(report: Report) -> dict[str, object]:
    names = ("formulation", "feasible", "violations", "cost", "components", "hard")
    return {name: getattr(report, name) for name in names}


def change_fields(changes: Iterable[Change]) -> list[dict[str, object]]:
    return [
        {
            "course": each.course,
            "old": each.old and each.old._asdict(),
            "new": each.new and each.new._asdict(),
            "teachers": each.teachers,
            "curricula": each.curricula,
            "text": str(each),
        }
        for each in changes
    ]
