"""Spreadsheets in, and workbooks and calendars out."""
