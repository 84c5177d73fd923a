"""A small department to start from, with notes and drop-down lists."""

import io
from typing import Any

from xlsxwriter import Workbook

from ctt.department.handouts.tables import write_table
from ctt.department.sheets.guide import GUIDE, GUIDE_HEADINGS, guide_rows
from ctt.department.sheets.rules_sheet import DEFAULT_WEIGHTS
from ctt.department.sheets.times import WEEKDAYS

_LAST_ROW = 3000
_MEANINGS = {
    "RoomCapacity": "Each student without a seat, in each timeslot",
    "MinWorkingDays": "Each day by which a course misses its Min days",
    "CurriculumCompactness": "Each empty timeslot inside a curriculum's day",
    "TeacherCompactness": "Each empty timeslot inside a teacher's day",
    "RoomStability": "Each room of a course after its first",
    "StudentLoad": "Each timeslot under a curriculum's Min daily, or over its Max daily",
    "TeacherLoad": "Each timeslot over a teacher's Max daily",
    "TeacherDays": "Each day over a teacher's Max days",
    "TravelDistance": "Each change of site between a curriculum's adjacent timeslots",
    "Wishes": "Multiplies the weights on the sheet Unavailable",
    "IsolatedLectures": "Each lone timeslot of a curriculum, with nothing before or after it",
}
# Each sheet's headings with their notes, and its rows, in which | parts the cells.
_SHEETS: dict[str, tuple[dict[str, str], str]] = {
    "Courses": (
        {
            "Course": "Any name. This is the only column, on the only sheet, that is required.",
            "Teachers": "All of them attend every meeting. Put ; between names.",
            "Curricula": "The groups of students who attend. Put ; between names.",
            "Students": "Empty: the sum over its curricula.",
            "Meetings": "How many a week. Empty: 1.",
            "Duration": "Timeslots a meeting, or 120 min. 2+1 is two meetings. Empty: 1.",
            "Min days": "Days to spread over. Empty: a day for each meeting.",
            "Rooms": "Names or types of the rooms that it may use. Empty: any. Or: none, online.",
            "When": "The only times open to it, such as: Mon 09:00-11:00; Thursday",
            "Code": "Shown beside its name. It tells apart courses that share a name.",
            "Tags": "Any words, such as: lab. A row of the Constraints can then name the tag.",
            "Weeks": "Such as: odd, even, 1-7. Empty: every week.",
            "Basket": "Students take one of a basket's courses, which meet at the same times.",
            "After": "Courses whose meetings all come earlier in the week.",
        },
        """
        Calculus|Ada Byron|Maths 1; Physics 1||2|2||Lecture room||MA101
        Linear Algebra|Emmy Noether|Maths 1|||2+1||||MA102
        Mechanics|Lise Meitner|Physics 1||3|1||Lecture room||PH101
        Physics Lab|Lise Meitner; Chien Wu|Physics 1 A||1|3||Lab||PH102|lab|odd
        Electronics Lab|Chien Wu|Physics 1 B||1|3||Lab||PH103|lab|even
        Programming|Ada Byron|Maths 1; Physics 1||1|2||Main Hall||CS101
        Statistics|Emmy Noether|Maths 2||2|2||||MA201
        Numerical Methods|Chien Wu|Maths 2||2|2||||MA202
        Logic|Emmy Noether|Maths 2|12|1|1||||MA203|||Option
        Astronomy|Chien Wu|Maths 2|13|1|1||||PH201|||Option
        Academic Writing||Maths 1; Maths 2||1|1||online|Thursday|EN101||||Programming
        """,
    ),
    "Rooms": (
        {
            "Room": "Without this sheet, no course needs a room.",
            "Seats": "Empty: enough for anyone.",
            "Site": "Changing site between adjacent timeslots costs TravelDistance.",
            "Type": "Courses can ask for a type in place of a list of rooms.",
            "Reserved": "yes: only for courses that name this room or its type.",
        },
        """
        Main Hall|120|North|Lecture room
        Room 12|45|North|Lecture room
        Optics Lab|24|South|Lab|yes
        """,
    ),
    "Curricula": (
        {
            "Curriculum": "Students who attend the same courses, so that those must not clash.",
            "Students": "How many.",
            "Min daily": "The fewest timeslots worth coming in for.",
            "Max daily": "The most timeslots a day.",
            "Part of": "A larger curriculum, whose meetings these students attend too.",
        },
        """
        Maths 1|40|2|6
        Physics 1|35|2|6
        Physics 1 A|18|||Physics 1
        Physics 1 B|17|||Physics 1
        Maths 2|25||6
        """,
    ),
    "Teachers": (
        {
            "Teacher": "Only those with a limit need a row.",
            "Max daily": "The most timeslots a day.",
            "Max days": "The most days a week.",
        },
        """
        Ada Byron|4|3
        Emmy Noether|4
        Lise Meitner||4
        Chien Wu
        """,
    ),
    "Unavailable": (
        {
            "Name": "A teacher, curriculum, room or course, or: everyone",
            "Day": "Empty: every day.",
            "Time": "A range closes each timeslot that it overlaps. Empty: all day.",
            "Weight": "Empty: closed. A number makes it a wish, at that cost a timeslot.",
        },
        """
        everyone||12:00-13:00
        Ada Byron|Friday
        Optics Lab|Monday
        Emmy Noether||08:00-10:00|3
        """,
    ),
    "Constraints": (
        {
            "Rule": f"The sheet {GUIDE} explains each.",
            "For": "Teachers, curricula or courses, with ; between them. Or: all teachers, "
            "all curricula, each course. Calculus #2 is one meeting.",
            "Limit": "The rule's number.",
            "When": "Times, such as: Mon-Thu 12:00-14:00",
            "Tag": "Only courses with this tag count.",
            "Weight": "Empty: a hard rule. A number makes it a wish, at that cost.",
        },
        """
        Max in a row|all teachers|4
        Max gaps a day|all curricula|2
        Free time|Lise Meitner|1|13:00-15:00||2
        Days apart|Calculus|2
        Same time of day|Statistics||||2
        Preferred times|||13:00-18:00|lab|1
        """,
    ),
    "Week": (
        {
            "Days": "Any names. The two columns are separate lists.",
            "Times": "The timeslots of every day, in order. Neighbours here are adjacent.",
        },
        "\n".join(f"{WEEKDAYS[k] if k < 5 else ''}|{8 + k:02}:00-{9 + k:02}:00" for k in range(10)),
    ),
    "Rules": (
        {
            "Rule": "Point at a rule to see what it counts.",
            "Weight": "The cost of each breach, or: hard. A rule that is 0 or not listed is off.",
        },
        "\n".join(f"{rule}|{weight}" for rule, weight in DEFAULT_WEIGHTS.items()),
    ),
}
# They only suggest: a cell may hold a list, or a name that is new.
_CHOICES: dict[tuple[str, str], str | list[str]] = {
    ("Courses", "Teachers"): f"=Teachers!$A$2:$A${_LAST_ROW}",
    ("Courses", "Curricula"): f"=Curricula!$A$2:$A${_LAST_ROW}",
    ("Courses", "Rooms"): f"=Rooms!$A$2:$A${_LAST_ROW}",
    ("Unavailable", "Name"): f"=Teachers!$A$2:$A${_LAST_ROW}",
    ("Unavailable", "Day"): "=Week!$A$2:$A$32",
    ("Unavailable", "Time"): "=Week!$B$2:$B$61",
    ("Constraints", "Rule"): f"={GUIDE}!$A$2:$A${len(guide_rows()) + 1}",
    ("Rules", "Rule"): list(DEFAULT_WEIGHTS),
}


def template_workbook() -> bytes:
    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        for name, (notes, _) in _SHEETS.items():
            sheet = write_table(book, name, list(notes), _rows(name))[0]
            for column, (heading, note) in enumerate(notes.items()):
                _add_note(sheet, 0, column, note)
                if choices := _CHOICES.get((name, heading)):
                    drop_down = {"validate": "list", "source": choices, "show_error": False}
                    sheet.data_validation(1, column, _LAST_ROW, column, drop_down)
        for row, rule in enumerate(DEFAULT_WEIGHTS, 1):
            _add_note(book.get_worksheet_by_name("Rules"), row, 0, _MEANINGS[rule])
        write_table(book, GUIDE, GUIDE_HEADINGS, guide_rows())
    return buffer.getvalue()


def _rows(sheet: str) -> list[list[str | int]]:
    headings, text = _SHEETS[sheet]
    lines = (line.strip().split("|") for line in text.strip().split("\n"))
    return [
        [int(cell) if cell.isdigit() else cell for cell in cells]
        + [""] * (len(headings) - len(cells))
        for cells in lines
    ]


def _add_note(sheet: Any, row: int, column: int, note: str) -> None:
    sheet.write_comment(row, column, note, {"width": 260, "height": 70, "font_size": 10})


def template_files() -> dict[str, str]:
    """The template as CSV files, by name."""
    return {
        f"{name.lower()}.csv": "".join(
            ",".join(map(str, row)) + "\n" for row in [notes, *_rows(name)]
        )
        for name, (notes, _) in _SHEETS.items()
    }
