"""iCalendar files for each teacher, curriculum and room, in a folder that is their record."""
