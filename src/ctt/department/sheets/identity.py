"""Which of today's courses the rows of an older timetable belong to.

Courses that share a title have names such as `Algebra (G1)`, so adding or removing a row can
rename another. A list of meetings also gives each course's teachers and curricula, and those tell
which is which.
"""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from ctt.department.sheets.names import fold
from ctt_validator import Instance, Timetable
from ctt_validator.errors import quoted

_LABELLED = re.compile(r"(.+?) \((.+)\)'*")
_MOST_NAMESAKES = 300  # among more, names are taken as they stand


class Traits(NamedTuple):
    """What a timetable tells of one of its courses. None stands for what it does not tell."""

    name: str
    code: str | None = None
    teachers: frozenset[str] | None = None
    curricula: frozenset[str] | None = None
    lectures: int = 0


def traits_of(instance: Instance, index: int) -> Traits:
    course, curricula = instance.courses[index], instance.course_curricula[index]
    teachers = frozenset(map(fold, course.teachers))
    return Traits(
        course.name, fold(course.code), teachers, frozenset(map(fold, curricula)), course.lectures
    )


def _stems(name: str) -> list[str]:
    """The name, and what it may have been before a label was put after it."""
    cuts = (
        [match.start() for match in re.finditer(r" \(", name)] if _LABELLED.fullmatch(name) else []
    )
    return [fold(name), *(fold(name[:cut]) for cut in reversed(cuts))]


def _likeness(old: Traits, new: Traits) -> tuple[int, ...] | None:
    """A key that grows with the likeness of two courses; None if their labels tell them apart."""
    label = fold(old.name[old.name.rfind(" (") + 2 :].rstrip("')")) if " (" in old.name else ""
    parts = set(label.split(", "))
    fits_label = bool(label) and parts in ({new.code}, new.curricula, new.teachers)
    is_same_name = fold(old.name) == fold(new.name)
    same = [bool(one) and one == other for one, other in zip(old[1:4], new[1:4], strict=True)]
    is_told = old.curricula is not None or old.teachers is not None
    are_people_same = is_told and all(
        a in (None, b) for a, b in zip(old[2:4], new[2:4], strict=True)
    )
    has_label = fold(old.name) not in _stems(new.name)
    if has_label and not (fits_label or are_people_same or (label.isdigit() and not is_told)):
        return None
    return (
        is_same_name and bool(label) and not label.isdigit(),
        same[0],
        fits_label,
        same[2] + same[1],
        same[2],
        old.lectures == new.lectures,
        is_same_name,
    )


def _by_code(old: list[Traits], instance: Instance) -> list[tuple[tuple[int, ...], str, int]]:
    """Match the courses whose code was unique and still is. That outlasts any change of name."""
    uses = Counter(each.code for each in old)
    today: dict[str, list[int]] = {}
    for index, course in enumerate(instance.courses):
        today.setdefault(fold(course.code), []).append(index)
    return [
        ((3,), each.name, today[each.code][0])
        for each in old
        if each.code and uses[each.code] == 1 and len(today.get(each.code, ())) == 1
    ]


def todays_names(old: list[Traits], instance: Instance) -> tuple[dict[str, str], list[str]]:
    """Today's name for each old one that has changed, and a warning for each that is a guess."""
    namesakes: dict[str, list[int]] = {}
    for index, course in enumerate(instance.courses):
        for stem in _stems(course.name)[: None if course.title else 1]:
            namesakes.setdefault(stem, []).append(index)
    pairs = _by_code(old, instance)
    for traits in old:
        found = dict.fromkeys(k for stem in _stems(traits.name) for k in namesakes.get(stem, ()))
        own = instance.course_index.get(traits.name)
        if own is not None and (len(found) > _MOST_NAMESAKES or not instance.courses[own].title):
            pairs.append(((2,), traits.name, own))
            continue
        for index in list(found)[:_MOST_NAMESAKES]:
            if (likeness := _likeness(traits, traits_of(instance, index))) is not None:
                pairs.append((likeness, traits.name, index))
    pairs.sort(key=lambda pair: pair[0], reverse=True)  # which keeps the rows' order among equals
    chosen: dict[str, tuple[tuple[int, ...], int]] = {}
    taken: set[int] = set()
    guessed: dict[str, None] = {}
    for likeness, name, index in pairs:
        if name not in chosen and index not in taken:
            chosen[name] = likeness, index
            taken.add(index)
        elif name in chosen and index not in taken and chosen[name][0] == likeness:
            guessed[name] = None
    names = {name: instance.courses[index].name for name, (_, index) in chosen.items()}
    lost = (each.name for each in old if each.name in instance.course_index)
    names |= {name: f"{name} (removed)" for name in lost if name not in chosen}
    warnings = [
        f"{quoted(name)} is now several courses; took it for {quoted(names[name])}, the first"
        for name in guessed
    ]
    return {name: new for name, new in names.items() if name != new}, warnings


def renamed(timetable: Timetable, names: dict[str, str]) -> Timetable:
    lectures, starts = (
        [each._replace(course=names.get(each.course, each.course)) for each in own]
        for own in (timetable.lectures, timetable.starts)
    )
    return replace(timetable, lectures=tuple(lectures), starts=frozenset(starts))


def carried_over(timetable: Timetable, instance: Instance) -> Timetable:
    """The timetable with today's names, if it was made for an earlier state of the department."""
    before = timetable.department
    if before is None or before is instance or not instance.is_department:
        return timetable
    old = [traits_of(before, index) for index in range(len(before.courses))]
    names, _ = todays_names(old, instance)
    return replace(renamed(timetable, names), department=instance) if names else timetable
