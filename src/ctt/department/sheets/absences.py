"""Closed times and wishes, from a list or from a grid of yes and no."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import owner_in
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.tables import Row, Table
from ctt.department.sheets.times import WeekReader
from ctt_validator.errors import InputError, quoted, unknown
from ctt_validator.limits import LARGEST_WEIGHT

EVERYONE = "everyone"
_YES = {"yes", "y", "1", "1.0", "true", "x", "ok", "\u2713", "\u2714"}
_NO = {"no", "n", "0", "0.0", "false"}
_FREE = {"free": True, "available": True, "busy": False, "unavailable": False, "closed": False}


class Claim(NamedTuple):
    """What a row says of one name."""

    kind: str
    name: str
    periods: frozenset[int]
    weight: int | None
    row: str


def absence_table(sheet: Sheet, week: WeekReader) -> Table:
    def is_day(heading: str) -> bool:
        try:
            week.when(heading)
            return bool(re.search(r"[^\W\d_]{2}", heading)) and fold(heading) not in ("all", "any")
        except InputError:
            return False

    table = Table(sheet, "Unavailable", is_day)
    table.take_first_column_as("Name")
    return table


class AbsenceReader:
    def __init__(self, week: WeekReader, names: list[Names], notes: Notes) -> None:
        self._week, self._names, self._notes = week, names, notes
        self._whole_week = week.when("")

    def read(self, table: Table, rows: list[Row], lists_free_times: bool) -> Iterator[Claim]:
        if table.extra:
            return self._grid(table, rows, yes_is_free=lists_free_times)
        if rows and not table.columns.keys() & {"Day", "Time", "Start"}:
            cause = "expected the headings Name, Day and Time, or a column for each day"
            self._notes.error(table.header.cell("Name"), cause)
            return iter(())
        claims = (claim for row in rows for claim in self._listed(row))
        if lists_free_times and "Available" not in table.columns:
            self._notes.assumed.append(f"{table.sheet.name} lists the only times that are free")
            return self._inverted(claims)
        return claims

    def _listed(self, row: Row) -> Iterator[Claim]:
        days, timeslots, notes = None, None, self._notes
        if fold(row.cell("Available").text) in _YES:
            return
        if row.filled("Available") and fold(row.cell("Available").text) not in _NO:
            notes.error(row.cell("Available"), "expected yes or no")
        time, text = row.cell("Time"), row.cell("Time").text
        if time.is_empty and (row.filled("Start") or row.filled("End")):
            time = row.cell("Start")
            text = f"{time.text or '0:00'}-{row.cell('End').text or '24:00'}"
        with notes.about(row.cell("Day")):
            days = self._week.days(row.cell("Day").text)
        with notes.about(time):
            timeslots = self._week.timeslots(text)
        if days == [] or timeslots == []:
            cell = time if days else row.cell("Day")
            notes.warnings.append(
                cell.says(f"{quoted(cell.text)} is outside the week, so it is idle")
            )
        yield from self._claims(row, self._week.periods(days or [], timeslots or []))

    def _inverted(self, claims: Iterator[Claim]) -> Iterator[Claim]:
        closed: dict[tuple[str, str, int | None], Claim] = {}
        for claim in claims:
            key = claim.kind, claim.name, claim.weight
            so_far = closed.get(key, claim._replace(periods=self._whole_week))
            closed[key] = so_far._replace(periods=so_far.periods - claim.periods)
        return iter(closed.values())

    def _grid(self, table: Table, rows: list[Row], yes_is_free: bool) -> Iterator[Claim]:
        columns = {column: self._week.when(table.headings[column]) for column in table.extra}
        texts = {fold(row.at(column).text) for row in rows for column in columns}
        # Where people only tick their free times, an empty cell is a no.
        empty_is_free = not yes_is_free or any(t in _NO or _FREE.get(t) is False for t in texts)
        meaning = "free" if yes_is_free else "closed"
        self._notes.assumed.append(f"yes on {table.sheet.name} means {meaning}")
        if not empty_is_free and "" in texts:
            self._notes.assumed.append("an empty cell there means closed")
        for row in rows:
            closed: set[int] = set()
            is_unanswered = not any(row.at(column).text for column in columns)
            for column, periods in columns.items():
                with self._notes.about(cell := row.at(column)):
                    if not cell.is_empty:
                        closed |= self._closed_by(cell.text, periods, yes_is_free)
                    elif not (empty_is_free or is_unanswered):
                        closed |= periods
            yield from self._claims(row, frozenset(closed))

    def _closed_by(self, text: str, periods: frozenset[int], yes_is_free: bool) -> frozenset[int]:
        word = fold(text)
        if word in _FREE or word in _YES or word in _NO:
            return frozenset() if _FREE.get(word, (word in _YES) == yes_is_free) else periods
        try:
            named = self._week.when(text if re.search(r"\D", text) else "?", inside=yes_is_free)
        except InputError:
            raise InputError(f"expected yes, no or a range of times, not {quoted(text)}") from None
        return periods - named if yes_is_free else periods & named

    def _claims(self, row: Row, periods: frozenset[int]) -> Iterator[Claim]:
        is_hard = fold(row.cell("Weight").text) == "hard"
        weight = (
            None if is_hard else self._notes.number(row.cell("Weight"), "Weight", LARGEST_WEIGHT)
        )
        cells = row.filled("Name")
        if not cells:
            self._notes.error(row.cell("Name"), f"this row has no name; write {EVERYONE} for all")
        owners: dict[tuple[str, str], None] = {}
        for cell in cells:
            with self._notes.about(cell):
                owners |= dict.fromkeys(self._owners(cell, row.table, is_optional=bool(owners)))
        for kind, name in owners:
            yield Claim(kind, name, periods, weight, cells[0].row_name)

    def _owners(self, cell: Cell, table: Table, is_optional: bool) -> list[tuple[str, str]]:
        """A second column of names, such as an ID, may hold ones that nothing else uses."""
        hint = owner_in(table.headings[cell.column])
        for separators in ("\0", ";\n", ";\n,+/"):
            parts = [
                part.strip() for part in re.split(f"[{separators}]", cell.text) if part.strip()
            ]
            found = [self._owner(part, hint) for part in parts]
            if all(found):
                return list(filter(None, found))
        known = [EVERYONE, *(name for names in self._names for name in names.courses)]
        missing = next(p for p in [*cell.text.split(";"), cell.text] if not self._owner(p, hint))
        fault = unknown("name", missing.strip(), known)
        if not is_optional and ("did you mean" in fault or not table.extra):
            raise InputError(fault)
        if not is_optional:  # a grid may well list staff who do not teach this term
            self._notes.ignored.append(f"{cell.row_name}, {quoted(cell.text)}, who has no course")
        return []

    def _owner(self, text: str, hint: str | None) -> tuple[str, str] | None:
        found = {each.kind: name for each in self._names if (name := each.find(text))}
        if not found and fold(text) in (EVERYONE, "everybody", "all", "*"):
            return EVERYONE, EVERYONE
        if not found and (match := re.fullmatch(r"(\w+):? +(.+)", text.strip())):
            hint = owner_in(match[1])
            found = {
                e.kind: name for e in self._names if e.kind == hint and (name := e.find(match[2]))
            }
        if hint in found:
            return hint, found[hint]
        if len(found) > 1:
            choices = " or ".join(quoted(f"{kind}: {text}") for kind in found)
            raise InputError(f"{quoted(text)} names more than one thing; write {choices}")
        return next(iter(found.items()), None)
