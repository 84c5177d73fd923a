"""The rooms that a course may use."""

import re
from difflib import get_close_matches

from ctt.department.sheets.cells import Cell, Notes
from ctt.department.sheets.hints import NO, YES, hints_at
from ctt.department.sheets.lists import Lists
from ctt.department.sheets.names import fold
from ctt.department.sheets.registers import Entry, Register
from ctt_validator.errors import quoted, unknown

ONLINE = ("online", "remote", "virtual", "zoom", "teams")
_NO_ROOM = ("none", "no room", *ONLINE)
_ANY = ("any", "tba", "tbd", "tbc")


def add_unlisted_rooms(cells: list[Cell], rooms: Register, notes: Notes) -> None:
    """If there is no Rooms sheet, ask whether the rooms that courses name are to be booked."""
    named = [cell for cell in cells if fold(cell.text) not in (*_NO_ROOM, *_ANY)]
    key, labels = (
        ("courses", "rooms"),
        {
            "names": "Yes: each is a room, which holds one meeting at a time",
            "ignore": "No: timetable without rooms",
        },
    )
    meaning = notes.answers.among(labels, *key)
    if meaning is None and len({fold(cell.text) for cell in named}) < len(named):
        asked = f"no sheet lists the rooms. Are {quoted(named[0].text)} and the like rooms to book?"
        meaning = notes.ask(key, named[0].says(asked), labels)
    if meaning == "names":
        lists = Lists(dict.fromkeys(cell.text for cell in named), set(), "room", notes)
        for cell in named:
            for name in lists.names(cell):
                texts = dict.fromkeys(("Site", "Type", "Reserved"), "")
                rooms.enter(name, Entry(cell, "", {"Seats": None}, texts, []))
    elif named:
        notes.ignored.append("the courses' rooms, since no Rooms sheet lists any")


class RoomLists:
    def __init__(self, rooms: Register, cells: list[Cell], notes: Notes) -> None:
        self._names, self._notes = rooms.names, notes
        self._positions = {name: index for index, name in enumerate(rooms.entries)}
        self._types: dict[str, set[int]] = {}
        self.type_names: dict[str, str] = {}  # as the Rooms sheet spells them
        self._reserved: set[int] = set()
        for index, (name, entry) in enumerate(rooms.entries.items()):
            for text in (cell.text for cell in rooms.cells(name, "Type")):
                for kind in filter(fold, (text, *re.split("[;,+/\n]", text))):
                    self._types.setdefault(fold(kind), set()).add(index)
                    self.type_names.setdefault(fold(kind), kind.strip())
            if (word := fold(entry.texts["Reserved"])) in YES or word == "reserved":
                self._reserved.add(index)
            elif word and word not in NO:
                notes.error(entry.rows[0].cell("Reserved"), "expected yes or no")
        known = {*rooms.names.spellings, *self._types, *_NO_ROOM}
        self._lists = Lists(dict.fromkeys(cell.text for cell in cells), known, "room", notes)
        self._unsuitable: dict[str, frozenset[int] | None] = {}

    def unsuitable(self, cell: Cell) -> frozenset[int] | None:
        """The rooms that a course with this cell may not use, or None if it needs no room."""
        if cell.text not in self._unsuitable:
            allowed = self._allowed(cell) if self._positions else None
            everything = frozenset(self._positions.values())
            self._unsuitable[cell.text] = None if allowed is None else everything - allowed
        return self._unsuitable[cell.text]

    def _allowed(self, cell: Cell) -> set[int] | None:
        if cell.is_empty and cell.text:
            self._notes.assumed.append(f"{quoted(cell.text)} under Rooms is any room")
        names = [each for name in self._lists.names(cell) for each in self._known(cell, name)]
        if any(fold(name) in _NO_ROOM and not self._is_room(name) for name in names):
            if len(names) > 1:
                self._notes.error(cell, "a course either needs a room or does not; keep one")
            return None
        allowed = {room for name in names for room in self._rooms(name)}
        if not allowed or any(fold(name) in _ANY and not self._rooms(name) for name in names):
            allowed |= set(self._positions.values()) - self._reserved
        return allowed

    def _is_room(self, name: str) -> bool:
        """Whether a room is called Zoom or the like. `online` always means no room."""
        return fold(name) in ONLINE[1:] and bool(self._rooms(name))

    def _rooms(self, name: str) -> set[int]:
        room = self._names.find(name)
        return self._types.get(fold(name), set()) | ({self._positions[room]} if room else set())

    def named(self, cell: Cell) -> frozenset[int]:
        names = (each for name in self._lists.names(cell) for each in self._known(cell, name))
        return frozenset(room for name in names for room in self._rooms(name))

    def _known(self, cell: Cell, name: str) -> list[str]:
        """The name, or the ones that an answer puts in its place."""
        if self._rooms(name) or fold(name) in (*_NO_ROOM, *_ANY):
            return [name]
        known = [*self.type_names.values(), *self._positions]
        if self._notes.has_many_questions:
            known = []
        likely = [*get_close_matches(name[:200], known, n=2), *self.type_names.values()][:8]
        labels = {each: f"It means {quoted(each)}" for each in likely}
        labels |= {"any": "Any room will do", "none": "It needs no room"}
        asked = cell.says(f"{unknown('room or type', name, known)}. Which rooms are meant?")
        answer = self._notes.ask(("room", name), asked, labels, is_open=True)
        names = [each.strip() for each in answer.split(";")]
        for each in names:
            if not (self._rooms(each) or fold(each) in (*_NO_ROOM, *_ANY)):
                self._notes.error(cell, unknown("room or type", each, known))
        return names

    def for_kind(self, kind: str, cell: Cell) -> Cell:
        """The cell that names the rooms of a row's lectures, tutorials or labs."""
        key = "rooms_of", kind
        answer = self._notes.answers.get(*key)
        if answer is None and kind == "lab" and self._positions:
            types = sorted(self.type_names.values(), key=lambda text: not hints_at(text, "lab"))
            labels = {text: f"Those of the type {quoted(text)}" for text in types[:8]}
            labels |= {"": "The same as its lectures", "none": "None that ctt need book"}
            answer = self._notes.ask(key, "Which rooms may a lab use?", labels, is_open=True)
        return cell._replace(text=answer) if answer else cell
