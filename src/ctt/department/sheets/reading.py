"""From a department's sheets to an instance."""

from dataclasses import replace
from pathlib import Path

from ctt.department.sheets.absences import EVERYONE, AbsenceReader, Claim, absence_table
from ctt.department.sheets.cells import Notes
from ctt.department.sheets.courses import CourseReader
from ctt.department.sheets.headings import column_names, heading_key, kind_of_sheet
from ctt.department.sheets.loading import Sheet
from ctt.department.sheets.names import Names, fold
from ctt.department.sheets.registers import Entry, read_register
from ctt.department.sheets.settings import read_rules, read_week
from ctt.department.sheets.tables import Row, Table
from ctt.department.sheets.times import WeekReader
from ctt_validator import Course, Curriculum, InputError, Instance, Room
from ctt_validator.errors import listed, located, printable, quoted, unknown
from ctt_validator.files import FORMATS_READ
from ctt_validator.limits import ENOUGH_SEATS, check_limit
from ctt_validator.model import Absence, Teacher

_MERGED = ("Course", "Room", "Rooms", "Teacher", "Curriculum", "Name")  # names and their codes
_REGISTERS = {
    "room": ("Rooms", ("Seats",), ("Site", "Type")),
    "teacher": ("Teachers", ("Max daily", "Max days"), ()),
    "curriculum": ("Curricula", ("Students", "Min daily", "Max daily"), ()),
}


def read_department(sheets: list[Sheet], path: str, unread: list[str]) -> Instance:
    """`unread` names what the caller has already left out."""
    notes = Notes(path)
    notes.ignored += unread
    tables = _tables(sheets, notes)

    def rows(kind: str) -> list[Row]:
        return _rows(tables[kind], notes) if kind in tables else []

    week = WeekReader(read_week(rows("Week"), notes))
    names = {kind: Names(kind) for kind in (*_REGISTERS, "course")}
    entries = {
        kind: read_register(rows(sheet), names[kind], notes, numbers, texts)
        for kind, (sheet, numbers, texts) in _REGISTERS.items()
    }
    away = [
        absence_table(s, week)
        for s in sheets
        if kind_of_sheet(s.name) in ("Unavailable", "Available")
    ]
    away_rows = [_rows(table, notes) for table in away]
    mentioned = [row.cell("Name").text for each in away_rows for row in each]
    reader = CourseReader(week, names, entries, notes)
    reader.read(rows("Courses"), mentioned)
    absences = AbsenceReader(week, list(names.values()), notes)
    claims = [
        claim
        for table, own in zip(away, away_rows, strict=True)
        for claim in absences.read(table, own, kind_of_sheet(table.sheet.name) == "Available")
    ]
    rules = read_rules(rows("Rules") if "Rules" in tables else None, notes)
    _check_registers(names, entries, notes)
    notes.raise_errors()
    if not reader.courses:
        raise InputError(f"the sheet {tables['Courses'].sheet.name} lists no course", path)
    days, timeslots = len(week.week.days), len(week.week.times)
    blank = Instance(_name_of(Path(path)), days, timeslots, (), (), (), (0, timeslots))
    instance = _filled(
        replace(blank, rules=rules, week=week.week), reader.courses, names, entries, claims
    )
    try:
        check_limit("rooms", len(instance.rooms))
        check_limit("curricula", len(instance.curricula))
    except InputError as error:
        raise InputError(error.cause, path) from None
    notes.warnings += [located(text, path) for text in _idle_data(instance)]
    return replace(instance, warnings=notes.lines())


def _name_of(path: Path) -> str:
    return printable(path.resolve().name if path.is_dir() else path.stem)


def _tables(sheets: list[Sheet], notes: Notes) -> dict[str, Table]:
    """Of two sheets of one kind, such as Subjects and Activities, the one that says more."""
    candidates: dict[str, list[Table]] = {}
    others = [
        sheet for sheet in sheets if not kind_of_sheet(sheet.name) and any(map(any, sheet.rows))
    ]
    for sheet in sheets:
        if (kind := kind_of_sheet(sheet.name)) and kind not in ("Unavailable", "Available"):
            candidates.setdefault(kind, []).append(Table(sheet, kind))
    if "Courses" not in candidates:
        guesses = [
            table for sheet in others if "Course" in (table := Table(sheet, "Courses")).columns
        ]
        if len(guesses) != 1 or "Day" in Table(guesses[0].sheet, "Meetings").columns:
            found = ", ".join(quoted(sheet.name) for sheet in sheets) or "none"
            raise InputError(f"no Courses sheet (found: {found}). {FORMATS_READ}", notes.path)
        candidates["Courses"] = guesses
        others.remove(guesses[0].sheet)
    tables = {}
    for kind, found_tables in candidates.items():
        best = max(
            found_tables,
            key=lambda t: (heading_key(t.sheet.name) == heading_key(kind), len(t.columns)),
        )
        others += [table.sheet for table in found_tables if table is not best]
        if heading_key(best.sheet.name) != heading_key(kind):
            notes.assumed.append(f"the sheet {quoted(best.sheet.name)} is {kind}")
        tables[kind] = best
    notes.ignored += [f"the sheet {quoted(sheet.name)}" for sheet in others]
    return tables


def _rows(table: Table, notes: Notes) -> list[Row]:
    if table.kind == "Week":
        return table.read(notes)
    key = column_names(table.kind)[0]
    table.take_first_column_as(key)
    rows = table.read(notes, _MERGED)
    needed = [key, "Weight"] if table.kind == "Rules" else [key]
    if rows and (missing := [name for name in needed if name not in table.columns]):
        notes.error(table.header.at(0), f"no column is headed {missing[0]}")
        return []
    return rows


def _check_registers(
    names: dict[str, Names], entries: dict[str, dict[str, Entry]], notes: Notes
) -> None:
    for entry in entries["curriculum"].values():
        least, most = entry.numbers["Min daily"], entry.numbers["Max daily"]
        if least is not None and most is not None and least > most:
            notes.error(entry.cell, f"its Min daily of {least} exceeds its Max daily of {most}")
    for kind in ("teacher", "curriculum"):
        unlisted = [name for name in names[kind].courses if name not in entries[kind]]
        idle = [name for name in entries[kind] if not names[kind].courses[name]]
        for name in idle[:20]:  # a slip in either spelling would lose the row
            if hint := unknown(kind, name, unlisted).partition(" (did you mean")[2]:
                note = f"no course has the {kind} {quoted(name)} (did you mean{hint}"
                notes.warnings.append(entries[kind][name].cell.says(note))
        if idle:
            verb = "has" if len(idle) == 1 else "have"
            notes.assumed.append(f"{listed(list(map(quoted, idle)), 5)} {verb} no course")


def _filled(
    blank: Instance,
    courses: list[Course],
    names: dict[str, Names],
    entries: dict[str, dict[str, Entry]],
    claims: list[Claim],
) -> Instance:
    rooms, everything = list(entries["room"]), frozenset(range(len(courses)))
    closed: dict[tuple[str, str], frozenset[int]] = {}
    absences = [
        Absence(course.name, course.closed_periods, frozenset({index}), row=f"When in {course.row}")
        for index, course in enumerate(courses)
        if course.closed_periods
    ]
    for kind, name, periods, weight, row in (claim for claim in claims if claim.periods):
        concerned = everything if kind == EVERYONE else frozenset(names[kind].courses[name])
        room = rooms.index(name) if kind == "room" else None
        absences.append(Absence(name, periods, concerned, room, weight, row))
        if weight is None:
            closed[kind, name] = closed.get((kind, name), frozenset()) | periods

    def breaks(kind: str, name: str) -> frozenset[int]:
        return closed.get((kind, name), frozenset()) | closed.get((EVERYONE, EVERYONE), frozenset())

    def number(kind: str, name: str, column: str) -> int | None:
        return entries[kind][name].numbers[column] if name in entries[kind] else None

    def daily(name: str) -> tuple[int, int]:
        least, most = (number("curriculum", name, column) for column in ("Min daily", "Max daily"))
        return least or 0, max(least or 0, blank.timeslots) if most is None else most

    sites = list(dict.fromkeys(fold(entry.texts["Site"]) for entry in entries["room"].values()))
    return replace(
        blank,
        courses=tuple(courses),
        rooms=tuple(
            Room(
                name,
                ENOUGH_SEATS if (seats := entry.numbers["Seats"]) is None else seats,
                sites.index(fold(entry.texts["Site"])),
            )
            for name, entry in entries["room"].items()
        ),
        curricula=tuple(
            Curriculum(name, tuple(own), daily(name), breaks("curriculum", name))
            for name, own in names["curriculum"].courses.items()
        ),
        staff=tuple(
            Teacher(
                name,
                number("teacher", name, "Max daily"),
                number("teacher", name, "Max days"),
                breaks("teacher", name),
            )
            for name in names["teacher"].courses
        ),
    ).with_absences(absences)


def _idle_data(instance: Instance) -> list[str]:
    """What the sheets say in vain, because its rule is off."""
    is_stated = {
        "Wishes": any(absence.weight for absence in instance.absences),
        "TeacherLoad": any(teacher.max_daily is not None for teacher in instance.staff),
        "TeacherDays": any(teacher.max_days is not None for teacher in instance.staff),
        "StudentLoad": any(
            each.daily_lectures != instance.daily_lectures for each in instance.curricula
        ),
    }
    weights = instance.rules.weights if instance.rules else {}
    return [
        f"the Rules give {rule} no weight, so what the other sheets say for it has no effect"
        for rule, stated in is_stated.items()
        if stated and rule not in weights
    ]
