"""Who teaches and attends each course, gathered from all the sheets that say so."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.headings import is_code_heading
from ctt.department.sheets.hints import hints_at
from ctt.department.sheets.layout import ONE_CURRICULUM, Layout
from ctt.department.sheets.lists import Lists
from ctt.department.sheets.names import fold
from ctt.department.sheets.registers import Register, title_among
from ctt.department.sheets.rows import data_rows
from ctt.department.sheets.spellings import is_nobody, settle_spellings
from ctt.department.sheets.tables import Row, Table
from ctt_validator.errors import listed, quoted

_ALL = ("all", "everyone", "common", "*")
_MOST_SECTIONS = 15
_MOST_COMBINATIONS = 1_000  # of the parts of curricula's names in one row


@dataclass
class Offering:
    """A row of the Courses sheet, with what other sheets add to it.

    It becomes one course, or one for each kind of teaching. Its teachers and curricula come with
    the cells that name them.
    """

    row: Row
    cells: dict[str, list[Cell]]  # those that hold anything, by column
    teachers: dict[str, Cell] = field(default_factory=dict)
    curricula: dict[str, Cell] = field(default_factory=dict)

    def cell(self, column: str) -> Cell:
        return self.cells[column][0] if column in self.cells else self.row.cell(column)

    @property
    def keys(self) -> list[str]:
        """Its names and codes."""
        return [c.text for name in ("Course", "Code", "Title") for c in self.cells.get(name, ())]

    def people(self, kind: str) -> dict[str, Cell]:
        return self.teachers if kind == "teacher" else self.curricula

    def copy(self) -> "Offering":
        return replace(
            self,
            cells=dict(self.cells),
            teachers=dict(self.teachers),
            curricula=dict(self.curricula),
        )


class OfferingReader:
    def __init__(
        self, layout: Layout, registers: dict[str, Register], mentioned: list[str], notes: Notes
    ) -> None:
        """`mentioned` are names from other sheets, which help to split the lists."""
        self._layout, self._registers, self._notes = layout, registers, notes
        self._known = {
            kind: {*registers[kind].names.spellings, *map(fold, mentioned)}
            for kind in ("teacher", "curriculum")
        }
        self._lists: dict[tuple[Table, int], Lists] = {}

    def read(self, table: Table) -> Iterator[Offering]:
        rows = data_rows(table, self._notes)
        if rows and table.kind == "Courses":
            self._notes.check_limit(rows[-1].cell("Course"), "courses", len(rows))
        parts = {row: self._parts(row) for row in rows}
        whole = dict.fromkeys(each for own in parts.values() for each in own if all(each))
        for row in rows:
            offering = Offering(row, _cells(row))
            for cell in row.filled("Teachers") or row.filled("Possible teachers"):
                offering.teachers |= dict.fromkeys(self._names(row, cell, "teacher"), cell)
            yield from self._attended(offering, parts[row], whole)

    def _names(self, row: Row, cell: Cell, kind: str) -> list[str]:
        table, column = row.table, cell.column
        if (table, column) not in self._lists:
            texts = (each.text for row in table.rows if not (each := row.at(column)).is_empty)
            lists = Lists(dict.fromkeys(texts), self._known[kind], kind, self._notes)
            self._lists[table, column] = lists
        texts_, names = self._lists[table, column].names(cell), []
        for text in texts_:
            is_named = self._registers[kind].names.find(text) or self._notes.answers.get(kind, text)
            if not is_nobody(text, kind) or (is_named and fold(text) not in ("tba", "tbd")):
                names.append(self._notes.name(cell._replace(text=text), kind))
            elif fold(text) not in ("none", "nobody", "n/a"):
                self._notes.assumed.append(f"the {kind} {quoted(text)} is nobody")
        return list(filter(None, names))

    def _columns(self, table: Table) -> list[int]:
        """The columns that together make a curriculum's name."""
        parts = table.columns.get("Curriculum part", [])
        return sorted([*parts, *table.columns.get("Curricula", [])[:1]])

    def _parts(self, row: Row) -> list[tuple[str, ...]]:
        """Each curriculum of a row, as the parts of its name. An empty part means all."""
        values = [
            [
                "" if self._is_all(name, cell) else name
                for name in self._names(row, cell, "curriculum")
            ]
            or [""]
            for cell in map(row.at, self._columns(row.table))
        ]
        combinations = product(*values)
        return [each for each, _ in zip(combinations, range(_MOST_COMBINATIONS), strict=False)]

    def _is_all(self, name: str, cell: Cell) -> bool:
        if fold(name) not in _ALL or self._registers["curriculum"].names.find(name):
            return False
        labels = {"*": "Every curriculum", name: "One curriculum of that name"}
        asked = cell.says(f"who attends a course for {quoted(name)}?")
        return name == "*" or self._notes.ask(("curriculum", name), asked, labels, True) == "*"

    def _attended(
        self, offering: Offering, parts: list[tuple[str, ...]], whole: Iterable[tuple[str, ...]]
    ) -> Iterator[Offering]:
        row, table, register = offering.row, offering.row.table, self._registers["curriculum"]
        columns = self._columns(table)
        cell = row.at(columns[0]) if columns else row.cell("Course")
        is_own = self._layout.kinds[table.sheet] == ONE_CURRICULUM
        prefix = [table.sheet.name] if is_own else []
        has_cells = any(not row.at(column).is_empty for column in columns)
        selected: list[str] = []
        for own in parts:
            wanted = {table.label(k): [text] for k, text in zip(columns, own, strict=True) if text}
            is_listed = register.names.find(" ".join([*prefix, *filter(None, own)]))
            if not is_listed and not is_own and (found := register.select(wanted)):
                selected += found
                continue
            matches = [own]
            is_wide = any(own) or is_own or any(fold(c.text) in _ALL for c in map(row.at, columns))
            if not all(own) and is_wide and (has_cells or is_own):
                matches = [each for each in whole if _agrees(own, each)] or matches
            names = (" ".join([*prefix, *filter(None, each)]) for each in matches)
            offering.curricula |= dict.fromkeys(filter(None, names), cell)
        for other in row.filled("Curricula"):
            if other.column not in columns:
                offering.curricula |= dict.fromkeys(self._names(row, other, "curriculum"), other)
        offering.curricula |= dict.fromkeys(selected, cell)
        if len(selected) > len(parts):
            yield from apart_or_together(offering, table, self._notes)
        else:
            yield offering


def _agrees(parts: tuple[str, ...], whole: tuple[str, ...]) -> bool:
    return all(
        not part or fold(part) == fold(each) for part, each in zip(parts, whole, strict=True)
    )


def _cells(row: Row) -> dict[str, list[Cell]]:
    cells = {name: own for name in row.table.columns if (own := row.filled(name))}
    for own in cells.values():  # a room that is named says more than a yes that means a type
        own.sort(key=lambda cell: cell.column in row.table.marks)
    keys = cells.get("Course", [])
    if keys and "Title" not in cells and (title := title_among(keys, row)):
        cells["Title"] = [keys[0]._replace(text=title)]
    codes = [
        cell
        for cell in keys
        if is_code_heading(label := row.table.label(cell.column))
        and not (cell.text.isdigit() and fold(label).endswith("id"))
    ]
    if codes and "Code" not in cells:
        cells["Code"] = codes[:1]
    return cells


def apart_or_together(offering: Offering, table: Table, notes: Notes) -> list[Offering]:
    """Ask whether the curricula that a sheet gives a course attend it together."""
    names = listed(list(map(quoted, offering.curricula)), 4)
    asked = f"{quoted(offering.cell('Course').text)} is for {names}. Do they attend it together?"
    labels = {
        "apart": "No: for such a course, each curriculum has meetings of its own",
        "together": "Yes: they share the meetings of such a course",
    }
    if len(offering.curricula) > _MOST_SECTIONS:  # which are likelier to be single students
        labels = dict(reversed(labels.items()))
    key = "join", table.sheet.name, "curricula"
    if len(offering.curricula) < 2 or notes.ask(key, asked, labels) == "together":
        return [offering]
    return [replace(offering.copy(), curricula=dict([each])) for each in offering.curricula.items()]


def settle_names(offerings: list[Offering], register: Register, notes: Notes) -> None:
    """Give each teacher or curriculum one spelling."""
    uses: dict[str, list[Cell]] = {}
    for offering in offerings:
        for text, cell in offering.people(register.kind).items():
            uses.setdefault(text, []).append(cell)
    meant = settle_spellings(uses, register.names, register.is_roster, notes)
    for offering in offerings:
        people = offering.people(register.kind)
        settled = {meant[text]: cell for text, cell in people.items() if meant[text]}
        people.clear()
        people |= settled


def choose_teachers(offerings: list[Offering], notes: Notes) -> None:
    """The search does not assign teachers, so a course gets one of its possible ones here."""
    is_open = ["Possible teachers" in o.cells and "Teachers" not in o.cells for o in offerings]
    pairs = list(zip(offerings, is_open, strict=True))
    loads = Counter(name for each, has_choice in pairs if not has_choice for name in each.teachers)
    for offering in (each for each, has_choice in pairs if has_choice and each.teachers):
        chosen = min(offering.teachers, key=loads.__getitem__)
        offering.teachers = {chosen: offering.teachers[chosen]}
        loads[chosen] += 1
        notes.assumed.append("each course has the least busy of its possible teachers")


def merge_repeats(offerings: list[Offering], notes: Notes) -> list[Offering]:
    """Merge rows that have the same course and teachers, if they are one joint course.

    The user is asked if the rows are on several sheets, or under a heading such as Combined.
    """
    key, labels = (
        ("courses", "repeated"),
        {
            "apart": "No: each such row has meetings of its own",
            "together": "Yes: rows with the same course and teachers share their meetings",
        },
    )
    first: dict[tuple[str, ...], Offering] = {}
    tables = {offering.row.table for offering in offerings}
    marking = {table for table in tables if any(hints_at(h, "joint") for h in table.headings)}
    kept = []
    for offering in offerings:
        names = (fold(offering.cell(name).text) for name in ("Course", "Code", "Tags", "Weeks"))
        earlier = first.setdefault((*names, *sorted(offering.teachers)), offering)
        meaning = notes.answers.among(labels, *key)
        is_other = earlier.curricula.keys() != offering.curricula.keys()
        is_likely = earlier.row.table is not offering.row.table or offering.row.table in marking
        if offering.teachers and is_other and is_likely:
            cell = offering.cell("Course")
            asked = (
                f"{quoted(cell.text)} has the same teachers in {earlier.cell('Course').row_name}. "
                "Is it one joint course?"
            )
            meaning = notes.ask(key, cell.says(asked), labels)
        if offering.teachers and is_other and meaning == "together":
            earlier.curricula |= offering.curricula
        else:
            kept.append(offering)
    return kept
