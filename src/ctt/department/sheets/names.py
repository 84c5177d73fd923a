"""The teachers, curricula, rooms or courses of a department, by any of their names."""

from functools import lru_cache


@lru_cache(maxsize=10_000)
def fold(name: str) -> str:
    """A key by which names match whatever their letter case and spacing."""
    return " ".join(name.split()).casefold()


def number_key(name: str) -> str:
    """Like `fold`, but allows for a spreadsheet turning `007` into 7, or `101` into `101.0`."""
    key = fold(name)
    digits = key.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdigit() else key


class Names:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.spellings: dict[str, str] = {}  # each folded name or code, and the name that it means
        self.courses: dict[str, list[int]] = {}  # by name
        self._numbers: dict[str, set[str]] = {}  # the spellings of each number

    def add(self, name: str, *codes: str) -> str:
        """Add a name with its codes, and return it as it was first spelled."""
        name = self.spellings.get(fold(name), name)
        self.courses.setdefault(name, [])
        for key in map(fold, (name, *codes)):
            self.spellings.setdefault(key, name)
            if number_key(key).isdigit():
                self._numbers.setdefault(number_key(key), set()).add(key)
        return name

    def find(self, text: str) -> str | None:
        if name := self.spellings.get(fold(text)):
            return name
        alike = self._numbers.get(number_key(text), ())
        return self.spellings[min(alike)] if len(alike) == 1 else None
