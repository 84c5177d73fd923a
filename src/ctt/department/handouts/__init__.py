"""Timetables for teachers and students: workbooks, PDF files and calendars."""
