"""A timetable as CSV for spreadsheets, a row a lecture. It reads back as a timetable."""

from ctt.report.labels import curricula_cell
from ctt_validator import Instance, Timetable
from ctt_validator.schedule import Schedule
from ctt_validator.spreadsheet import EXCEL_MARK, spreadsheet

_HEADINGS = ("course", "room", "day", "timeslot", "teacher", "students", "seats", "curricula")


def timetable_sheet(instance: Instance, timetable: Timetable) -> str:
    rows = []
    for index, period, room_index in Schedule(instance, timetable).lectures:
        course, room = instance.courses[index], instance.rooms[room_index]
        curricula = curricula_cell(instance, index, " ")
        when = divmod(period, instance.timeslots)
        rows.append(
            (course.name, room.name, *when, course.teacher, course.students, room.seats, curricula)
        )
    return EXCEL_MARK + spreadsheet([_HEADINGS, *rows])
