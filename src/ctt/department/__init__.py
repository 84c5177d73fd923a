"""A department's files: sheets and FET's files in; timetables, handouts and calendars out."""
