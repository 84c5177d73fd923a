"""Ask the questions about a department's sheets at a terminal, and remember the answers."""

import sys
from argparse import Namespace
from pathlib import Path

from ctt.department.files import reading_of, record_answer
from ctt.department.sheets.answers import Question, line_of
from ctt.department.sheets.reading import Reading
from ctt_validator.errors import InputError, counted


def can_ask(options: Namespace) -> bool:
    is_quiet = options.as_is or getattr(options, "json", False)
    return not is_quiet and bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()


def settle_by_asking(path: Path, also_faults: bool = False) -> Reading:
    """Ask until nothing is open or the user stops.

    The sheets are read again after each answer, which may settle or raise other questions.
    """
    reading = reading_of(path)
    while questions := reading.questions or (reading.remedies if also_faults else ()):
        if not reading.questions:
            _say(
                f"\n{reading.faults[0]}\nCorrect such cells in the sheet, or answer for them here."
            )
        if not (lines := _ask(questions[0], len(questions))):
            break
        try:
            reading = record_answer(path, lines)
        except InputError as error:
            _say(f"That answer was not kept: {error.cause}")
        else:
            _say(f"Kept in {reading.answers_path}.")
    return reading


def _ask(question: Question, count: int) -> list[str]:
    """Ask one question, and return the lines of its answer: none if the user wants to stop."""
    _say(f"\n{question.text}  [{counted(count, 'question')} open]")
    lines = {str(number): choice.lines for number, choice in enumerate(question.choices, 1)}
    for number, choice in zip(lines, question.choices, strict=True):
        _say(f"  {number}. {choice.label}")
    own = str(len(lines) + 1)
    if question.open_key:
        _say(f"  {own}. Something else")
    while (reply := _read("Its number, or q to stop: ")) not in (None, "q"):
        if reply in lines:
            return lines[reply]
        if reply == own and question.open_key and (text := _read("Your answer: ")) is not None:
            return [line_of(question.open_key, text)]
    return []


def _read(prompt: str) -> str | None:
    print(prompt, end="", file=sys.stderr, flush=True)
    return line.strip() if (line := sys.stdin.readline()) else None


def _say(text: str) -> None:
    print(text, file=sys.stderr)
