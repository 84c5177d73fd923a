"""The staged solver: periods first, rooms second. Its timetables never hold a conflict."""
