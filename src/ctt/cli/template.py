"""Write a small example of a department, to fill in with your own."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ctt_validator import InputError
from ctt_validator.files import write_atomically


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "path", type=Path, metavar="FILE", help="FILE.xlsx, or a new folder for CSV files"
    )


def run(options: Namespace) -> int:
    from ctt.department.sheets.template import template_files, template_workbook

    path: Path = options.path
    if os.path.lexists(path) and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(
            "this exists already, and may hold your work; choose another name", str(path)
        )
    if path.suffix.lower() == ".xlsx":
        write_atomically(path, template_workbook())
    elif path.suffix and not path.is_dir():
        raise InputError(
            "the name must end in .xlsx, or have no ending for a folder of CSV", str(path)
        )
    else:
        for name, content in template_files().items():
            write_atomically(path / name, content)
    print(f"{path}: an example to fill in. Then: ctt solve {path} -o timetable.xlsx")
    return 0
