"""Make an instance from tables whose meaning is settled."""

from dataclasses import replace

from ctt.department.sheets.absences import EVERYONE, AbsenceReader, TimeRule, register_time_rules
from ctt.department.sheets.cells import Notes
from ctt.department.sheets.constraints import ConstraintReader
from ctt.department.sheets.courses import CourseReader
from ctt.department.sheets.curricula import Hierarchy
from ctt.department.sheets.layout import ABSENCES, SOURCES, Layout
from ctt.department.sheets.lengths import Lengths
from ctt.department.sheets.links import add_clashes, join, links_in
from ctt.department.sheets.names import fold
from ctt.department.sheets.offerings import (
    Offering,
    OfferingReader,
    choose_teachers,
    merge_repeats,
    settle_names,
)
from ctt.department.sheets.registers import Register
from ctt.department.sheets.room_lists import RoomLists, add_unlisted_rooms
from ctt.department.sheets.rows import data_rows
from ctt.department.sheets.rules_sheet import read_rules
from ctt.department.sheets.tables import Row
from ctt.department.sheets.week_sheet import read_week
from ctt_validator import Curriculum, InputError, Instance, Room
from ctt_validator.errors import listed, located, quoted
from ctt_validator.limits import ENOUGH_SEATS, check_limit
from ctt_validator.model import Absence, Teacher


def assemble(layout: Layout, name: str, notes: Notes) -> Instance:
    def rows(kind: str) -> list[Row]:
        return [row for table in layout.tables(kind) for row in data_rows(table, notes)]

    week, unlisted_periods = read_week(layout.tables("Week"), notes)
    registers = {
        kind: Register(kind, layout.tables(SOURCES[kind][0]), notes)
        for kind in ("room", "teacher", "curriculum")
    }
    hierarchy = Hierarchy(registers["curriculum"], notes)
    absence_rows = {table: data_rows(table, notes) for table in layout.tables(*ABSENCES)}
    mentioned = [row.cell("Name").text for own in absence_rows.values() for row in own]
    offerings = _offerings(layout, registers, mentioned, notes)
    room_cells = [each.cell("Rooms") for each in offerings if "Rooms" in each.cells]
    if not registers["room"].entries:
        add_unlisted_rooms(room_cells, registers["room"], notes)
    rooms = RoomLists(registers["room"], room_cells, notes)
    lengths = Lengths(week, bool(layout.tables("Week")), notes)
    courses = CourseReader(lengths, rooms, registers, hierarchy, len(week.week.days), notes)
    courses.read(offerings)
    absences = AbsenceReader(week, [*(r.names for r in registers.values()), courses.names], notes)
    time_rules = [
        time_rule for table, own in absence_rows.items() for time_rule in absences.read(table, own)
    ]
    time_rules.append(TimeRule(EVERYONE, EVERYONE, unlisted_periods, None, "not in the Week"))
    for kind, register in registers.items():
        for owner, entry in register.entries.items():
            time_rules += (
                c for row in entry.rows for c in register_time_rules(kind, owner, row, week, notes)
            )
    rules = read_rules(rows("Rules") if layout.tables("Rules") else None, notes)
    _check_registers(registers, hierarchy, notes)
    days, timeslots = len(week.week.days), len(week.week.times)
    blank = Instance(name, days, timeslots, (), (), (), (0, timeslots), rules=rules, week=week.week)
    instance = _filled(blank, courses, registers, hierarchy, time_rules)
    stated = ConstraintReader(instance, week, courses, registers, rooms, notes)
    instance = replace(instance, constraints=stated.read(rows("Constraints")))
    notes.raise_errors()
    if not instance.courses:
        sheet = layout.tables("Courses")[0].sheet
        raise InputError(f"the sheet {sheet.name} lists no course", notes.path)
    notes.warnings += [located(text, notes.path) for text in _idle_data(instance)]
    return instance


def _offerings(
    layout: Layout, registers: dict[str, Register], mentioned: list[str], notes: Notes
) -> list[Offering]:
    reader, offerings = OfferingReader(layout, registers, mentioned, notes), []
    for table in layout.tables("Courses"):
        for offering in reader.read(table):
            offerings.append(offering)
            notes.check_limit(offering.cell("Course"), "courses", len(offerings))
    links = {table: list(reader.read(table)) for table in layout.tables("Links")}
    for kind in ("curriculum", "teacher"):
        links |= links_in(registers[kind])
        everyone = [*offerings, *(link for own in links.values() for link in own)]
        settle_names(everyone, registers[kind], notes)
    for table, own in links.items():
        offerings = join(offerings, table, own, notes)
    choose_teachers(offerings, notes)
    offerings = merge_repeats(offerings, notes)
    add_clashes(offerings, registers["curriculum"], notes)
    try:
        check_limit("curricula", len(registers["curriculum"].names.courses))
    except InputError as error:
        raise InputError(error.cause, notes.path) from None
    return offerings


def _check_registers(registers: dict[str, Register], hierarchy: Hierarchy, notes: Notes) -> None:
    for entry in registers["curriculum"].entries.values():
        least, most = entry.numbers["Min daily"], entry.numbers["Max daily"]
        if least is not None and most is not None and least > most:
            notes.error(entry.cell, f"its Min daily of {least} exceeds its Max daily of {most}")
    for kind in ("teacher", "curriculum"):
        entries, courses = registers[kind].entries, registers[kind].names.courses
        unlisted = [name for name in courses if entries and courses[name] and name not in entries]
        idle = [name for name in entries if not courses[name]]
        if kind == "curriculum":
            idle = [
                name for name in idle if not hierarchy.above(name) and not hierarchy.below(name)
            ]
        sheet = SOURCES[kind][0]
        for names, one, many in (
            (idle, "has no course", "have no course"),
            (unlisted, f"needs no row on {sheet}", f"need no row on {sheet}"),
        ):
            if names:
                verb = one if len(names) == 1 else many
                notes.assumed.append(f"{listed(list(map(quoted, names)), 5)} {verb}")


def _filled(
    blank: Instance,
    reader: CourseReader,
    registers: dict[str, Register],
    hierarchy: Hierarchy,
    time_rules: list[TimeRule],
) -> Instance:
    groups, teachers = registers["curriculum"], registers["teacher"]
    time_rules = [time_rule for time_rule in time_rules if time_rule.periods]
    closed: dict[tuple[str, str], frozenset[int]] = {}
    for time_rule in (each for each in time_rules if each.weight is None):
        key = time_rule.kind, time_rule.name
        closed[key] = closed.get(key, frozenset()) | time_rule.periods

    def breaks(kind: str, *names: str) -> frozenset[int]:
        own = (closed.get((kind, name), frozenset()) for name in names)
        return closed.get((EVERYONE, EVERYONE), frozenset()).union(*own)

    def curriculum(name: str) -> Curriculum:
        line = [name, *hierarchy.above(name)]
        least, most = (
            next((n for each in line if (n := groups.number(each, column)) is not None), None)
            for column in ("Min daily", "Max daily")
        )
        daily = least or 0, max(least or 0, blank.timeslots if most is None else most)
        courses = tuple(sorted({k for each in line for k in groups.names.courses[each]}))
        title, parents = groups.title(name), hierarchy.parents.get(name, ())
        return Curriculum(name, courses, daily, breaks("curriculum", *line), title, parents)

    rooms = registers["room"].entries
    sites: dict[str, int] = {}
    return replace(
        blank,
        courses=tuple(reader.courses),
        rooms=tuple(
            Room(
                name,
                ENOUGH_SEATS if (seats := entry.numbers["Seats"]) is None else seats,
                sites.setdefault(fold(entry.texts["Site"]), len(sites)),
                title=entry.title,
            )
            for name, entry in rooms.items()
        ),
        curricula=tuple(map(curriculum, groups.names.courses)),
        staff=tuple(
            Teacher(
                name,
                teachers.number(name, "Max daily"),
                teachers.number(name, "Max days"),
                breaks("teacher", name),
                teachers.title(name),
            )
            for name in teachers.names.courses
        ),
    ).with_absences(_absences(reader, registers, hierarchy, time_rules))


def _absences(
    reader: CourseReader,
    registers: dict[str, Register],
    hierarchy: Hierarchy,
    time_rules: list[TimeRule],
) -> list[Absence]:
    courses = reader.courses
    names = {"course": reader.names, **{kind: each.names for kind, each in registers.items()}}
    rooms = {name: index for index, name in enumerate(registers["room"].entries)}
    concerned = {(EVERYONE, EVERYONE): frozenset(range(len(courses)))}
    absences = [
        Absence(course.name, course.closed_periods, frozenset({index}), row=f"When in {course.row}")
        for index, course in enumerate(courses)
        if course.closed_periods
    ]
    for kind, name, periods, weight, row in time_rules:
        if (kind, name) not in concerned:
            relatives = (
                [*hierarchy.above(name), *hierarchy.below(name)] if kind == "curriculum" else []
            )
            own = (k for each in (name, *relatives) for k in names[kind].courses[each])
            concerned[kind, name] = frozenset(own)
        room = rooms[name] if kind == "room" else None
        absences.append(Absence(name, periods, concerned[kind, name], room, weight, row))
    return absences


def _idle_data(instance: Instance) -> list[str]:
    """Warnings about data in the sheets that has no effect, because its rule is off."""
    is_stated = {
        "Wishes": any(absence.weight for absence in instance.absences),
        "TeacherLoad": any(teacher.max_daily is not None for teacher in instance.staff),
        "TeacherDays": any(teacher.max_days is not None for teacher in instance.staff),
        "StudentLoad": any(
            each.daily_lectures != instance.daily_lectures for each in instance.curricula
        ),
    }
    weights = [*instance.rules.weights, *instance.rules.hard] if instance.rules else []
    return [
        f"the Rules give {rule} no weight, so what the other sheets say for it has no effect"
        for rule, stated in is_stated.items()
        if stated and rule not in weights
    ]
