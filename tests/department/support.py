"""Departments written as text: a sheet's rows are lines, and `|` parts its cells."""

import csv
from pathlib import Path

import openpyxl

from ctt import read_instance


def cells(text):
    return [line.split("|") for line in text.split("\n")] if isinstance(text, str) else text


def folder(name="term", separator=",", encoding="utf-8", **sheets):
    Path(name).mkdir(exist_ok=True)
    for sheet, text in sheets.items():
        with open(f"{name}/{sheet}.csv", "w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=separator).writerows(cells(text))
    return name


def workbook(name="term.xlsx", **sheets):
    book = openpyxl.Workbook()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for row in cells(text):
            sheet.append(row)
    book.save(name)
    return name


def read(**sheets):
    return read_instance(folder(**sheets))
