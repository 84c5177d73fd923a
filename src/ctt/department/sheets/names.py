"""The teachers, curricula, rooms or courses of a department, by any of their names."""


def fold(name: str) -> str:
    """Names match whatever their letter case and spacing."""
    return " ".join(name.split()).casefold()


class Names:
    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.spellings: dict[str, str] = {}  # each folded name or code, and the name that it means
        self.courses: dict[str, list[int]] = {}  # by name

    def add(self, name: str, *codes: str) -> str:
        """The name as it was first spelled."""
        name = self.spellings.setdefault(fold(name), name)
        self.courses.setdefault(name, [])
        for code in codes:
            self.spellings.setdefault(fold(code), name)
        return name

    def find(self, text: str) -> str | None:
        """A spreadsheet may have turned the code `007` into 7, or `101` into `101.0`."""
        key = fold(text)
        if key not in self.spellings and key.removesuffix(".0").isdigit():
            digits = key.removesuffix(".0").lstrip("0")
            alike = [
                each for each in self.spellings if each.removesuffix(".0").lstrip("0") == digits
            ]
            key = alike[0] if len(alike) == 1 else key
        return self.spellings.get(key)
