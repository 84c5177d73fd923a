"""Proofs: lower bounds, optimal periods, and reasons why no timetable exists."""
