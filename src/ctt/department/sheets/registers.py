"""The sheets that list rooms, teachers and curricula, a row each."""

from typing import NamedTuple

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.tables import Row
from ctt_validator.errors import quoted
from ctt_validator.limits import NAME_LENGTH


class Entry(NamedTuple):
    cell: Cell  # of its name
    numbers: dict[str, int | None]
    texts: dict[str, str]


def read_register(
    rows: list[Row],
    names: Names,
    notes: Notes,
    numbers: tuple[str, ...],
    texts: tuple[str, ...] = (),
) -> dict[str, Entry]:
    """A name may be on several rows if they agree."""
    entries: dict[str, Entry] = {}
    for row in rows:
        first, *codes = row.filled(names.kind.title()) or [row.cell(names.kind.title())]
        if not (name := notes.name(first, names.kind)):
            continue
        entry = Entry(
            first,
            {column: notes.number(row.cell(column), column) for column in numbers},
            {
                column: "" if row.cell(column).is_empty else row.cell(column).text
                for column in texts
            },
        )
        earlier = entries.setdefault(names.add(name), entry)
        for code in codes:
            names.add(name, code.text[:NAME_LENGTH])
        differing = [
            column for column in numbers if entry.numbers[column] != earlier.numbers[column]
        ]
        differing += [c for c in texts if fold(entry.texts[c]) != fold(earlier.texts[c])]
        for column in differing[:1]:
            cause = f"the {names.kind} {quoted(name)} is on row {earlier.cell.row} too"
            notes.error(row.cell(column), f"{cause}, with other {column}")
    return entries
