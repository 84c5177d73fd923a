"""The rules about the days of a curriculum or a teacher."""

from collections.abc import Iterator

from ctt_validator.cases import diaries
from ctt_validator.model import NO_SITE, Curriculum, Teacher
from ctt_validator.rules.entry import Breaches, breach, rule
from ctt_validator.schedule import Schedule

Day = dict[int, list[int]]  # the periods with lectures, each with the courses that meet


@rule(
    "IsolatedLectures",
    "{who} has a lecture {when} with none just before or after it",
    official="Curriculum {curriculum.name} has an isolated lecture at {period}",
)
def isolated_lectures(schedule: Schedule) -> Breaches:
    for curriculum, _, today in _curriculum_days(schedule):
        for period, meeting in today.items():
            if period - 1 not in today and period + 1 not in today:
                yield breach(len(meeting), period=period, curriculum=curriculum)


@rule(
    "CurriculumCompactness",
    "{who} has {gaps} between its lectures {today}",
    official="Curriculum {curriculum.name} has {count} time windows in day {day}",
)
def curriculum_compactness(schedule: Schedule) -> Breaches:
    for curriculum, day, today in _curriculum_days(schedule):
        if gaps := _gaps(today, curriculum.closed_periods):
            yield breach(gaps, curriculum=curriculum, day=day)


@rule(
    "StudentLoad",
    "{who} has {lectures} {today}; the daily {bound} is {wanted}",
    official="Curriculum {curriculum.name} has {found} lectures (too {side}) in day {day}",
)
def student_load(schedule: Schedule) -> Breaches:
    for curriculum, day, today in _curriculum_days(schedule):
        least, most = schedule.instance.daily_range(curriculum)
        load = sum(map(len, today.values()))
        wanted = least if load < least else min(load, most)
        if excess := abs(load - wanted):
            yield breach(excess, found=load, wanted=wanted, curriculum=curriculum, day=day)


@rule(
    "TravelDistance",
    "{who} changes site straight after its lecture {when}",
    official="Curriculum {curriculum.name} has {count} travelling in {period}",
)
def travel_distance(schedule: Schedule) -> Breaches:
    instance = schedule.instance

    def sites(today: Day, period: int) -> list[int]:
        rooms = (schedule.rooms[course][period] for course in today.get(period, ()))
        found = (instance.rooms[room].site for room in rooms if room != instance.no_room)
        return [site for site in found if site != NO_SITE]

    for curriculum, _, today in _curriculum_days(schedule, by_choice=True):
        for period in today:
            following = sites(today, period + 1)
            if following and (
                trips := sum(a != b for a in sites(today, period) for b in following)
            ):
                yield breach(trips, period=period, curriculum=curriculum)


@rule("TeacherCompactness", "{who} has {gaps} between lectures {today}")
def teacher_compactness(schedule: Schedule) -> Breaches:
    for teacher, days in _teachers_weeks(schedule):
        for day, today in days.items():
            if gaps := _gaps(today, teacher.closed_periods):
                yield breach(gaps, teacher=teacher.name, day=day)


@rule("TeacherLoad", "{who} has {lectures} {today}; the daily maximum is {wanted}")
def teacher_load(schedule: Schedule) -> Breaches:
    for teacher, days in _teachers_weeks(schedule):
        for day, today in days.items():
            load, most = sum(map(len, today.values())), teacher.max_daily
            if most is not None and load > most:
                yield breach(load - most, found=load, wanted=most, teacher=teacher.name, day=day)


@rule("TeacherDays", "{who} teaches on {days}; the maximum is {wanted}")
def teacher_days(schedule: Schedule) -> Breaches:
    for teacher, days in _teachers_weeks(schedule):
        if (most := teacher.max_days) is not None and len(days) > most:
            yield breach(len(days) - most, found=len(days), wanted=most, teacher=teacher.name)


def _gaps(today: Day, closed: frozenset[int]) -> int:
    between = range(min(today), max(today))
    return sum(period not in today and period not in closed for period in between)


def _days(schedule: Schedule, courses: tuple[int, ...]) -> dict[int, Day]:
    """The days on which any of the courses meets."""
    meeting = schedule.courses_by_period(courses)
    return {
        day: {period: meeting[period] for period in periods}
        for day, periods in schedule.by_day(meeting).items()
    }


def _curriculum_days(
    schedule: Schedule, by_choice: bool = False
) -> Iterator[tuple[Curriculum, int, Day]]:
    instance = schedule.instance
    for curriculum in instance.undivided:
        for diary in diaries(instance, [curriculum], by_choice=by_choice):
            for day, today in _days(schedule, diary.courses).items():
                yield curriculum, day, {p: _one_a_basket(schedule, c) for p, c in today.items()}


def _one_a_basket(schedule: Schedule, courses: list[int]) -> list[int]:
    if len(courses) == 1:
        return courses
    return list({schedule.instance.courses[c].basket or c: c for c in courses}.values())


def _teachers_weeks(schedule: Schedule) -> Iterator[tuple[Teacher, dict[int, Day]]]:
    for teacher in schedule.instance.staff:
        for diary in diaries(schedule.instance, [teacher]):
            yield teacher, _days(schedule, diary.courses)
