"""Generate realistic instances around a planted timetable, feasible in every formulation."""

import math
import random

from ctt.catalog.planting import Plan, faculty_curricula, plant, student_curricula
from ctt.core.settings import check_seed
from ctt_validator import Course, Curriculum, Instance, Lecture, Room, Timetable
from ctt_validator.errors import InputError, choose
from ctt_validator.limits import LIMITS, check_limit

SHAPES = ("comp", "erlangen")
_WEEKS = [(5, 5)] * 6 + [(5, 6), (6, 6), (5, 9), (5, 10), (6, 12)]
_COURSE_SIZES = {"comp": [1, 2, 2, 3, 3, 3, 3, 3, 4, 4, 5, 6], "erlangen": [1] * 10 + [2]}


def generate(
    lectures: int, occupation: float, seed: int, shape: str = "comp"
) -> tuple[Instance, Timetable]:
    """An instance whose lectures fill about `occupation` percent of its rooms, and a timetable.

    Shape `comp` has faculties of overlapping curricula. Shape `erlangen` has one-lecture courses
    and a curriculum for each student's choice.
    """
    shape = choose("shape", shape, SHAPES)
    check_size(lectures, occupation)
    rng = random.Random(f"{shape} {lectures} {occupation:g} {check_seed(seed)}")
    plan = _empty_plan(lectures, occupation, [(5, 6)] if shape == "erlangen" else _WEEKS, rng)
    plant(plan, lectures, _COURSE_SIZES[shape], load=rng.uniform(0.45, 0.68), rng=rng)
    check_limit("courses", len(plan.courses))
    if shape == "erlangen":
        curricula = student_curricula(
            plan, min(round(rng.uniform(3, 5) * lectures), LIMITS["curricula"]), rng
        )
    else:
        curricula = faculty_curricula(plan, rng)
    students = [5 + round(rng.lognormvariate(3.8, 0.75)) for _ in plan.courses]
    seating, rooms = _seat(plan, students, rng)
    teachers, closed = _teachers(plan, rng), rng.uniform(0.05, 0.42)
    courses = [
        Course(
            name=f"c{index:04}",
            teacher=f"t{teachers[index]:03}",
            lectures=len(periods),
            min_days=min(plan.days, max(1, len(periods) - (rng.random() < 0.35))),
            students=students[index],
            double_lectures=len(periods) > 1 and rng.random() < 0.3,
            closed_periods=_closed_periods(plan, closed, rng) - periods,
            unsuitable_rooms=frozenset(
                rng.sample(range(plan.rooms), min(20, int(plan.rooms * 0.3 * rng.random())))
            )
            - set(seating[index].values()),
        )
        for index, periods in enumerate(plan.courses)
    ]
    instance = Instance(
        name=f"generated-{shape}-{lectures}-{occupation:g}-{seed}",
        days=plan.days,
        timeslots=plan.timeslots,
        courses=tuple(courses),
        rooms=tuple(rooms),
        curricula=tuple(
            Curriculum(f"q{index:03}", tuple(own)) for index, own in enumerate(curricula)
        ),
        daily_lectures=(2, 3 if shape == "erlangen" else round(0.7 * plan.timeslots)),
    )
    planted = [
        Lecture(course.name, rooms[room].name, *divmod(period, plan.timeslots))
        for course, seats in zip(courses, seating, strict=True)
        for period, room in sorted(seats.items())
    ]
    return instance, Timetable(tuple(planted))


def check_size(lectures: int, occupation: float) -> None:
    if lectures < 1:
        raise InputError(f"the number of lectures must be at least 1, not {lectures}")
    if not 1 <= occupation <= 100:
        raise InputError(f"the room occupation is a percentage from 1 to 100, not {occupation:g}")
    check_limit("lectures", lectures)


def _empty_plan(
    lectures: int, occupation: float, weeks: list[tuple[int, int]], rng: random.Random
) -> Plan:
    """A week, among those in which a whole number of rooms comes closest to the occupation."""

    def plan(days: int, timeslots: int) -> Plan:
        needed = lectures / (days * timeslots)
        return Plan(days, timeslots, max(math.ceil(needed), round(needed * 100 / occupation)))

    def error(plan: Plan) -> float:
        return abs(100 * lectures / (plan.rooms * plan.days * plan.timeslots) - occupation)

    plans = [plan(*week) for week in weeks]
    tolerance = min(map(error, plans)) + (0 if occupation == 100 else 2)
    chosen = rng.choice([plan for plan in plans if error(plan) <= tolerance])
    check_limit("rooms", chosen.rooms)
    return chosen


def _seat(
    plan: Plan, students: list[int], rng: random.Random
) -> tuple[list[dict[int, int]], list[Room]]:
    """Give the k-th largest class of each period room k, and size the rooms to nearly match."""
    seating: list[dict[int, int]] = [{} for _ in plan.courses]
    classes: list[list[int]] = [[] for _ in range(plan.rooms)]
    next_room = [0] * (plan.days * plan.timeslots)
    for course in sorted(range(len(students)), key=lambda course: -students[course]):
        for period in plan.courses[course]:
            seating[course][period] = next_room[period]
            classes[next_room[period]].append(students[course])
            next_room[period] += 1
    sites = rng.randint(1, 3)
    needed = [max(sizes) if sizes else rng.choice(students) for sizes in classes]
    rooms = [
        Room(
            f"r{index:02}", 5 * math.ceil(size * rng.uniform(0.93, 1.15) / 5), rng.randrange(sites)
        )
        for index, size in enumerate(needed)
    ]
    return seating, rooms


def _teachers(plan: Plan, rng: random.Random) -> list[int]:
    """Each course's teacher. About a quarter go to one who already teaches a nearby course."""
    taught: list[list[int]] = []
    teachers: list[int] = []
    for course in range(len(plan.courses)):
        teacher = rng.choice(teachers[-30:]) if teachers and rng.random() < 0.35 else None
        if teacher is None or not plan.fits(course, taught[teacher]):
            teacher = len(taught)
            taught.append([])
        taught[teacher].append(course)
        teachers.append(teacher)
    return teachers


def _closed_periods(plan: Plan, share: float, rng: random.Random) -> frozenset[int]:
    """Whole mornings and afternoons, as teachers ask for them."""
    noon = (plan.timeslots + 1) // 2
    share *= 2 * rng.random()
    return frozenset(
        day * plan.timeslots + timeslot
        for day in range(plan.days)
        for half in (range(noon), range(noon, plan.timeslots))
        if rng.random() < share
        for timeslot in half
    )
