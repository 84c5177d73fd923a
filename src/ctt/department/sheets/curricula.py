"""Curricula that are part of others."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from ctt.department.sheets.cells import Notes
from ctt.department.sheets.lists import words_in
from ctt.department.sheets.registers import Register
from ctt_validator.errors import quoted


class Hierarchy:
    """Which curricula are part of which.

    A part attends all that its parents attend. A parent needs no row of its own.
    """

    def __init__(self, register: Register, notes: Notes) -> None:
        self._register, names = register, register.names
        self.parents: dict[str, tuple[str, ...]] = {}
        for name in register.entries:
            texts = [
                notes.name(cell._replace(text=text), "curriculum")
                for cell in register.cells(name, "Part of")
                for text in ([cell.text] if names.find(cell.text) else words_in(cell.text))
            ]
            if found := [names.find(text) or names.add(text) for text in texts if text]:
                self.parents[name] = tuple(dict.fromkeys(found))
        try:
            order = list(TopologicalSorter(self.parents).static_order())
        except CycleError as error:
            circle = " is part of ".join(map(quoted, reversed(error.args[1])))
            notes.error(register.cells(error.args[1][0], "Part of")[0], f"{circle}, in a circle")
            order, self.parents = [], {}
        self._above: dict[str, dict[str, None]] = {}
        self._below: dict[str, list[str]] = {}
        for name in order:
            parents = self.parents.get(name, ())
            self._above[name] = dict.fromkeys(
                [*parents, *(a for p in parents for a in self.above(p))]
            )
            for ancestor in self._above[name]:
                self._below.setdefault(ancestor, []).append(name)

    def above(self, name: str) -> list[str]:
        """Its parents, then theirs, and so on."""
        return list(self._above.get(name, ()))

    def below(self, name: str) -> list[str]:
        return self._below.get(name, [])

    def students(self, names: Collection[str]) -> int:
        """The students of these curricula, each counted once.

        A parent whose size is not given is as large as its parts.
        """
        outermost = (name for name in names if not any(each in names for each in self.above(name)))
        return sum(map(self._size, outermost))

    def _size(self, name: str) -> int:
        size = self._register.number(name, "Students")
        if size is None:
            sized = [
                k for k in self.below(name) if self._register.number(k, "Students") is not None
            ]
            return self.students(dict.fromkeys(sized))
        return size
