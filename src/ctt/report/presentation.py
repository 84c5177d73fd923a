"""How a timetable is presented on a page, in a workbook or as PDF."""

from dataclasses import dataclass

from ctt_validator.errors import choose

PAPERS = {"A4": (841.89, 595.28), "Letter": (792.0, 612.0)}  # on their sides, in points
MARGIN = 28.0


@dataclass(frozen=True)
class Presentation:
    handout: bool = False  # for students and teachers, so without the score
    title: str | None = None  # by default, the instance's name
    date: str | None = None  # any text, such as "From 22 February"
    paper: str = "A4"

    def __post_init__(self) -> None:
        object.__setattr__(self, "paper", choose("paper", self.paper, PAPERS))

    def caption(self, name: str) -> str:
        """What each printed week says that it is part of."""
        return " · ".join(filter(None, [self.title or name, self.date]))


WITH_SCORE = Presentation()
