"""A timetable for those who keep it: workbooks, PDF files and calendars."""
