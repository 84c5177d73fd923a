"""A timetable as CSV for spreadsheets, a row a lecture. It reads back as a timetable."""

from ctt_validator import Instance, Timetable
from ctt_validator.schedule import Schedule
from ctt_validator.spreadsheet import EXCEL_MARK, spreadsheet

_HEADINGS = ("course", "room", "day", "timeslot", "teacher", "students", "seats", "curricula")
_MOST_CURRICULA = 100  # a spreadsheet's cell holds 32,767 characters


def timetable_sheet(instance: Instance, timetable: Timetable) -> str:
    curricula: list[list[str]] = [[] for _ in instance.courses]
    for curriculum in instance.curricula:
        for index in curriculum.courses:
            curricula[index].append(curriculum.name)
    rows = []
    for index, period, room_index in Schedule(instance, timetable).lectures:
        course, room, names = instance.courses[index], instance.rooms[room_index], curricula[index]
        listed = " ".join(names[:_MOST_CURRICULA] + ["..."] * (len(names) > _MOST_CURRICULA))
        when = divmod(period, instance.timeslots)
        rows.append(
            (course.name, room.name, *when, course.teacher, course.students, room.seats, listed)
        )
    return EXCEL_MARK + spreadsheet([_HEADINGS, *rows])
