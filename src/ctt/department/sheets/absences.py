"""Closed times and wishes, from a list or from a grid of yes and no."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from typing import NamedTuple

from ctt.department.sheets.answers import Answers
from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import owner_in
from ctt.department.sheets.hints import NO, YES
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.spellings import Spellings
from ctt.department.sheets.tables import Row, Table
from ctt.department.sheets.times import weekday_of
from ctt.department.sheets.week_reader import WeekReader
from ctt_validator.errors import InputError, quoted, unknown
from ctt_validator.limits import LARGEST_WEIGHT

EVERYONE = "everyone"
_FREE = {"free": True, "available": True, "busy": False, "unavailable": False, "closed": False}
_MOST_SUGGESTIONS = 200  # finding the nearest name is slow


class TimeRule(NamedTuple):
    """Times that a row closes to one name or, with a weight, that it wishes to keep free."""

    kind: str
    name: str
    periods: frozenset[int]
    weight: int | None
    row: str


def absence_table(sheet: Sheet, kind: str, week: WeekReader, answers: Answers) -> Table:
    def is_day(heading: str) -> bool:
        try:
            week.when(heading)
            return bool(re.search(r"[^\W\d_]{2}", heading)) and fold(heading) not in ("all", "any")
        except InputError:
            return False

    is_shared = answers.get("grid", sheet.name) is not None  # its answers are about its other use
    table = Table(sheet, kind, None if is_shared else answers, is_day)
    if is_shared:
        table.columns.setdefault("Name", [0])
    if table.extra and sheet.merged:  # a mark that is merged over several days counts for each
        table.spread_across()
    return table


def register_time_rules(
    kind: str, name: str, row: Row, week: WeekReader, notes: Notes
) -> Iterator[TimeRule]:
    """The times given on the row that lists a name. Preferred and unwanted ones are wishes."""
    for column, weight in (("Unavailable", None), ("Unwanted", 1)):
        for cell in row.filled(column):
            with notes.about(cell):
                if fold(cell.text) != "none":
                    yield TimeRule(kind, name, week.when(cell.text), weight, cell.row_name)
    for column, weight in (("Available", None), ("Preferred", 1)):
        for cell in row.filled(column):
            with notes.about(cell):
                if not (weight and fold(cell.text) == "none"):
                    others = week.everything - week.when(cell.text, inside=True)
                    yield TimeRule(kind, name, others, weight, cell.row_name)


def _says_busy(row: Row) -> bool:
    word = fold(row.cell("Available").text)
    return word in NO or _FREE.get(word) is False


class AbsenceReader:
    def __init__(self, week: WeekReader, names: list[Names], notes: Notes) -> None:
        self._week, self._names, self._notes = week, names, notes
        self._whole_week = week.everything
        self._spellings: Spellings | None = None
        self._unknown: dict[str, str] = {}  # the fault of each name that nothing else has

    def read(self, table: Table, rows: list[Row]) -> Iterator[TimeRule]:
        lists_free_times = table.kind == "Available"
        if table.extra:
            return self._grid(table, rows, yes_is_free=lists_free_times)
        if rows and not table.columns.keys() & {"Day", "Time", "Start", "When"}:
            cause = "expected the headings Name, Day and Time, or a column for each day"
            self._notes.error(table.header.cell("Name"), cause)
            return iter(())
        has_verdicts = "Available" in table.columns and (
            any(map(_says_busy, rows)) or not all(row.filled("Available") for row in rows)
        )
        if lists_free_times and not has_verdicts:
            self._notes.assumed.append(f"{table.sheet.name} lists the only times that are free")
            return self._inverted(
                time_rule for row in rows for time_rule in self._listed(row, True)
            )
        rows = [row for row in rows if _says_busy(row) or not self._says_free(row)]
        return (time_rule for row in rows for time_rule in self._listed(row, False))

    def _says_free(self, row: Row) -> bool:
        word = fold(row.cell("Available").text)
        if row.filled("Available") and word not in YES and word not in _FREE:
            self._notes.error(row.cell("Available"), "expected yes or no")
        return bool(row.filled("Available"))

    def _listed(self, row: Row, is_free: bool) -> Iterator[TimeRule]:
        """A timeslot is closed if a closed time touches it, and free if a free time holds it."""
        days, timeslots, notes = None, None, self._notes
        time, text = row.cell("Time"), row.cell("Time").text
        if is_free:
            self._says_free(row)
        if time.is_empty and (row.filled("Start") or row.filled("End")):
            time = row.cell("Start")
            text = f"{time.text or '0:00'}-{row.cell('End').text or '24:00'}"
        periods = self._whole_week
        with notes.about(row.cell("When")):
            periods = self._week.when(row.cell("When").text, inside=is_free)
        with notes.about(row.cell("Day")):
            days = self._week.days(row.cell("Day").text)
        with notes.about(time):
            if "Day" in row.table.columns or weekday_of(re.split(r"[\W\d_]", text)[0]) is None:
                timeslots = self._week.timeslots(text, inside=is_free)
            else:
                periods &= self._week.when(text, inside=is_free)
                timeslots = self._week.timeslots("") if periods else []
        if days == [] or timeslots == []:
            cell = time if days else row.cell("Day")
            notes.warnings.append(
                cell.says(f"{quoted(cell.text)} is outside the week, so it is idle")
            )
        yield from self._time_rules(row, periods & self._week.periods(days or [], timeslots or []))

    def _inverted(self, time_rules: Iterator[TimeRule]) -> Iterator[TimeRule]:
        closed: dict[tuple[str, str, int | None], TimeRule] = {}
        for time_rule in time_rules:
            key = time_rule.kind, time_rule.name, time_rule.weight
            so_far = closed.get(key, time_rule._replace(periods=self._whole_week))
            closed[key] = so_far._replace(periods=so_far.periods - time_rule.periods)
        return iter(closed.values())

    def _grid(self, table: Table, rows: list[Row], yes_is_free: bool) -> Iterator[TimeRule]:
        columns = {column: self._week.when(table.headings[column]) for column in table.extra}
        texts = {fold(row.at(column).text) for row in rows for column in columns}
        # Where people only tick their free times, an empty cell is a no.
        empty_is_free = not yes_is_free or any(t in NO or _FREE.get(t) is False for t in texts)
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
            yield from self._time_rules(row, frozenset(closed))

    def _closed_by(self, text: str, periods: frozenset[int], yes_is_free: bool) -> frozenset[int]:
        word = fold(text)
        if word in _FREE or word in YES or word in NO:
            return frozenset() if _FREE.get(word, (word in YES) == yes_is_free) else periods
        try:
            named = self._week.when(text if re.search(r"\D", text) else "?", inside=yes_is_free)
        except InputError:
            raise InputError(f"expected yes, no or a range of times, not {quoted(text)}") from None
        return periods - named if yes_is_free else periods & named

    def _time_rules(self, row: Row, periods: frozenset[int]) -> Iterator[TimeRule]:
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
            yield TimeRule(kind, name, periods, weight, cells[0].row_name)

    def _owners(self, cell: Cell, table: Table, is_optional: bool) -> list[tuple[str, str]]:
        """Whom a cell names.

        With `is_optional`, unknown names are ignored: a second column, such as an ID, may hold
        names that nothing else uses.
        """
        hint = owner_in(table.headings[cell.column])
        for separators in ("\0", ";\n", ";\n,+/"):
            parts = [
                part.strip() for part in re.split(f"[{separators}]", cell.text) if part.strip()
            ]
            found = [self._owner(part, hint) for part in parts]
            if all(found):
                return list(filter(None, found))
        if is_optional:
            return []
        found = [
            self._owner(part, hint) or self._ask(cell, part.strip(), table, hint)
            for part in cell.text.split(";")
            if part.strip()
        ]
        return list(filter(None, found))

    def _ask(self, cell: Cell, text: str, table: Table, hint: str | None) -> tuple[str, str] | None:
        """Ask whom an unknown name means. A grid may well list staff who do not teach this term."""
        known = [EVERYONE, *(name for names in self._names for name in names.courses)]
        self._spellings = self._spellings or Spellings(known)
        if text not in self._unknown:
            is_early = len(self._unknown) < _MOST_SUGGESTIONS
            self._unknown[text] = unknown("name", text, known if is_early else ())
        answer, alike = self._notes.answers.get("name", text), self._spellings.alike(text)
        has_hint = "did you mean" in self._unknown[text]
        if answer is None and (alike or has_hint or not table.extra):
            nearest = get_close_matches(text[:200], known, n=3) if has_hint else []
            labels = {name: f"It is {quoted(name)}" for name in [*alike, *nearest]}
            labels[""] = "Nobody who has a course; leave it out"
            asked = cell.says(f"{self._unknown[text]}. Who is it?")
            answer = self._notes.ask(("name", text), asked, labels, is_open=True)
        if not answer:
            self._notes.ignored.append(f"{cell.row_name}, {quoted(text)}, who has no course")
        elif not (owner := self._owner(answer, hint)):
            raise self._notes.answers.fault(unknown("name", answer, known), "name", text)
        return owner if answer else None

    def _owner(self, text: str, hint: str | None) -> tuple[str, str] | None:
        found = {
            each.kind: name
            for each in self._names
            if (
                name := each.find(text) or each.find(self._notes.answers.get(each.kind, text) or "")
            )
        }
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
