"""Plant a feasible timetable, and draw curricula that it satisfies."""

import random
from dataclasses import dataclass, field
from itertools import accumulate


@dataclass
class Plan:
    """Courses as the periods they are planted in, and the cohorts that never overlap there."""

    days: int
    timeslots: int
    rooms: int
    courses: list[frozenset[int]] = field(default_factory=list)
    cohorts: list[list[int]] = field(default_factory=list)

    def fits(self, course: int, others: list[int]) -> bool:
        return all(self.courses[course].isdisjoint(self.courses[other]) for other in others)


def plant(plan: Plan, lectures: int, sizes: list[int], load: float, rng: random.Random) -> None:
    """Add cohorts that fill about `load` of the week, with courses of the given sizes."""
    periods = plan.days * plan.timeslots
    free_rooms = [plan.rooms] * periods
    while lectures:
        # The emptiest periods first, with noise, so that even a full week can be filled.
        week = [period for period in range(periods) if free_rooms[period]]
        week.sort(key=lambda period: -free_rooms[period] * rng.uniform(0.7, 1.3))
        del week[min(lectures, max(2, round(periods * load * rng.uniform(0.85, 1.15)))) :]
        rng.shuffle(week)
        lectures -= len(week)
        for period in week:
            free_rooms[period] -= 1
        plan.cohorts.append([])
        while week:
            size = rng.choice(sizes)
            plan.cohorts[-1].append(len(plan.courses))
            plan.courses.append(frozenset(week[:size]))
            del week[:size]


def faculty_curricula(plan: Plan, rng: random.Random) -> list[list[int]]:
    """Each cohort, and variants of it that borrow courses from its faculty."""
    curricula = [list(cohort) for cohort in plan.cohorts]
    variants, faculty_size = rng.randint(1, 5), rng.randint(3, 6)
    for index, cohort in enumerate(plan.cohorts):
        first = index - index % faculty_size
        faculty = [
            course for group in plan.cohorts[first : first + faculty_size] for course in group
        ]
        for _ in range(rng.randint(variants - 1, variants + 1)):
            kept = rng.sample(cohort, rng.randint(1, max(1, len(cohort) - 1)))
            curricula.append(_extended(plan, kept, rng.sample(faculty, len(faculty)), len(cohort)))
    return _distinct(curricula)


def student_curricula(plan: Plan, count: int, rng: random.Random) -> list[list[int]]:
    """Students' own choices: a few courses of one programme, and popular ones from outside."""
    programmes = [
        [course for cohort in plan.cohorts[first : first + 3] for course in cohort]
        for first in range(0, len(plan.cohorts), 3)
    ]
    shared = rng.sample(range(len(plan.courses)), max(1, len(plan.courses) // 12))
    sizes = list(accumulate(rank**-0.7 for rank in range(1, len(programmes) + 1)))
    curricula = []
    for programme in rng.choices(programmes, cum_weights=sizes, k=count):
        wishes = _popular(programme, 8, rng) + _popular(shared, 2, rng)
        rng.shuffle(wishes)
        curricula.append(_extended(plan, [], wishes, rng.randint(2, 6)))
    return _distinct(curricula)


def _popular(courses: list[int], count: int, rng: random.Random) -> list[int]:
    return [courses[int(len(courses) * rng.random() ** 2.5)] for _ in range(count)]


def _extended(plan: Plan, curriculum: list[int], wishes: list[int], size: int) -> list[int]:
    for course in wishes:
        if len(curriculum) < size and plan.fits(course, curriculum):
            curriculum.append(course)
    return curriculum


def _distinct(curricula: list[list[int]]) -> list[list[int]]:
    return [list(courses) for courses in dict.fromkeys(tuple(sorted(c)) for c in curricula)]
