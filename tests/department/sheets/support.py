"""Looking at a reading, and answering its questions as a user would."""

from pathlib import Path

from ctt.department.files import reading_of, record_answer
from tests.support import DATA

SAMPLES = DATA / "sheets"


def answered(path, *replies):
    """Each reply is a part of the next question's text, and a part of the chosen label."""
    reading = reading_of(Path(path))
    for asked, label in replies:
        question = reading.questions[0]
        assert asked in question.text
        choice = next(each for each in question.choices if label in each.label)
        reading = record_answer(Path(path), choice.lines)
    assert (reading.questions, reading.faults) == ((), ())
    return reading.instance


def teachers(instance):
    return [list(course.teachers) for course in instance.courses]


def curricula(instance):
    return [list(own) for own in instance.course_curricula]


def meetings(instance):
    return [list(course.meetings) for course in instance.courses]


def open_times(instance, course=0):
    """Such as ["Mon 09:00"]."""
    return [
        f"{instance.week.day(day)[:3]} {instance.week.time(timeslot)[:5]}"
        for day in range(instance.days)
        for timeslot in range(instance.timeslots)
        if day * instance.timeslots + timeslot not in instance.courses[course].closed_periods
    ]


def open_days(instance):
    return list(dict.fromkeys(time[:3] for time in open_times(instance)))
