"""Download public instances now, or import them from a folder.

Other commands download what they need on first use. Files are checked by SHA-256.
"""

from argparse import ArgumentParser, Namespace
from collections import Counter
from pathlib import Path

from ctt.catalog.families import DEMO, family, family_names
from ctt.catalog.locate import path_of
from ctt_validator.errors import InputError, counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("families", nargs="*", metavar="FAMILY", help="default: all")
    parser.add_argument(
        "--from", dest="folder", type=Path, metavar="DIR", help="search here, not online"
    )


def run(options: Namespace) -> int:
    from ctt.catalog.download import import_from

    wanted = [entry for name in options.families or family_names() for entry in family(name)]
    if options.folder:
        public = [entry for entry in wanted if entry.family != DEMO]
        wanted = import_from(options.folder, public)
        missing = [entry.instance for entry in public if entry not in wanted]
        if missing and not wanted:
            raise InputError("holds none of the wanted .ectt files", str(options.folder))
        if missing and options.families:
            raise InputError(
                f"imported {len(wanted)}, but lacks {', '.join(missing)}", str(options.folder)
            )
    for (name, folder), count in Counter(
        (entry.family, path_of(entry).parent) for entry in wanted
    ).items():
        print(f"{name}: {counted(count, 'instance')} in {folder}")
    return 0
