"""What a column might hold, going by loose words in its heading and by its cells.

Hints decide what is worth a question, and the order of its choices. They never decide a reading.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence

from ctt.department.sheets.times import FOREIGN_WEEKDAYS

YES = {"yes", "y", "1", "1.0", "true", "t", "x", "ok", "\u2713", "\u2714"}
NO = {"no", "n", "0", "0.0", "false", "f"}
DATE = re.compile(
    r"\d{4}-(\d\d)-(\d\d)(?: 00:00:00)?"
    r"|(\d\d?)-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:-\d\d)?",
    re.IGNORECASE,
)
_SAMPLE = 300  # so many of a column's different texts show what it holds
_WORDS = {
    "course": r"cours|subj|module|paper|lesson|activit|unit|title|name|discipl|materia|asignat"
    r"|fach|mata ?kul|przedm|дисцип|предмет|课程|과목",
    "teacher": r"teach|instruct|lecturer|\bprof|facult|tutors?\b|staff|assistant|\btas?\b|trainer"
    r"|docen|dozent|lehr|enseign|dosen|guru|giang vien|prowadz|преподав|教师|교수",
    "curriculum": r"curricul|group|cohort|batch|\bclass(es)?\b(?! (size|type|room))|section"
    r"|\bdiv|\bsem(est\w*)?\b|program|year|level|grade|branch|major|stream|track|speciali|degree"
    r"|depart|\bdept|student id|turma|curso|prodi|jurusan|kelas|grup|klas|групп|班|학년",
    "group": r"section|\bdiv(ision)?s?\b|batch|(?<!elective )group|cohort|\bclass id|student id",
    "timeslot": r"slot|period",
    "edge": r"start|begin|\bend\b|finish|\bfrom\b|\bto\b",
    "block": r"continuous|consecutive|contiguous|double|\bblock (size|length|hours)",
    "credit": r"credit|ects|units|\bsks\b|load|study",
    "wish": r"pref|dislik|avoid|wish",
    "closed": r"\bun|\bnot?\b|busy|\boff\b|dislik|avoid|blocked",
    "settings": r"config|setting|parameter",
    "week": r"\bdays?\b|hours|slot|period|lunch|break",
    "length": r"hour|\bhrs?\b|credit|duration|length|period|session|lec(tures?)?\b|lessons|\bsks\b"
    r"|\bsws\b|ects|load|minutes|per week|weekly|units|slots|classes"
    r"|horas|horaria|semana|stunden|heures|час",
    "room": r"room|venue|hall|location|space|\blab|sala|aula|raum|salle|ruang|аудитор",
    "size": r"student|enrol|strength|size|capacit|kapa|seats"
    r"|vaga|alun[on]|alumn|mahasiswa|teilnehm",
    "site": r"site|campus|building|block",
    "lab": r"lab(s|orator\w*)?\b|practical|computer",
    "lab course": r"\blab(s|oratory)?\b|\bpracticals?\b",
    "time": r"\bdays?\b|time|slot|availab|fixed|shift|busy|\boff\b|schedule",
    "limit": r"\b(max|min)(imum)?\b|limit|consecutive",
    "minutes": r"minutes|\bmins\b|\bhrs\b|duration|length",
    "totals": r"(hour|load|credit|course|subject|class|period|lecture)\w* (per |a )?(week|term|sem)"
    r"|weekly|(load|credits|courses|subjects|max hours)$",
    "link": r"elective|optional|basket|parallel|combined|joint|shared|merge|clash|conflict|overlap"
    r"|fortnight|alternate|biweekly|parity|\bhalf\b|\bweeks?$|sub ?group|same time",
    "half": r"\bhalf\b",
    "joint": r"combined|joint|shared|merge",
    "elective": r"elective|optional",
    "title": r"\bnome\b|nombre|nama|\bnom\b|titul|titel|\bdesc",
    "choice": r"eligib|qualif|possible|prefer|candidate|available|can teach",
    "status": r"status|active|schedulable|offered|running|cancel",
    "term": r"\bterm\b|\bsem",
    "official": r"coordinat|leader|convenor|\bhead\b|examiner|advis|mentor|owner",
    "remark": r"note|remark|comment|descri|e ?mail|phone|mobile|contact|url|link\b|website|colou?r"
    r"|password|language|syllabus|prereq|pre req|book|office|floor|address|gender|fee|price"
    r"|designation|\brank\b|created|updated|^(s|sl|sr) no$|^no$|exam\b|\bdate\b|academic year",
    "lectures": r"^(no of |num )?(l|lec\w*|theory|th)( (hours|hrs|h|count))?( (per )?week)?$",
    "tutorials": r"^(no of |num )?(t|tut|tutorials?|seminars?|exercises?|theory)"
    r"( (hours|hrs|h|count))?( (per )?week)?$",
    "labs": r"^(no of |num )?(p|pr|prac\w*|labs?|laborator\w+)( (hours|hrs|h|count))?"
    r"( (per )?week)?$",
}
_AMOUNT = re.compile(r"\d{1,4}([.,]\d+)?\s*(h|hrs?|hours?|mins?|minutes?)?", re.IGNORECASE)
_TIMES = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?s?(\b|[\d_])|\d:\d\d|\d ?[ap]m\b"
    r"|[^\W\d]{3}[ _]\d\d?h\b"
    r"|^(mwf?|tth|tr)\b|^(morning|afternoon|evening)s?$",
    re.IGNORECASE,
)


def hints_at(heading: str, *topics: str) -> bool:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)", " ", heading[:100])
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    plain = "".join(each for each in letters if not unicodedata.combining(each))
    words = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain)))
    return any(re.search(_WORDS[topic], words) for topic in topics)


def mostly(texts: Sequence[str], holds: Callable[[str], object], share: float = 0.7) -> bool:
    sample = texts[:_SAMPLE]
    return bool(sample) and sum(bool(holds(text)) for text in sample) >= share * len(sample)


def are_amounts(texts: Sequence[str]) -> bool:
    return mostly(texts, _AMOUNT.fullmatch)


def are_yes_or_no(texts: Sequence[str]) -> bool:
    return mostly(texts, lambda text: text.casefold() in YES | NO, share=1)


def are_times(texts: Sequence[str]) -> bool:
    def is_time(text: str) -> bool:
        has_day = not FOREIGN_WEEKDAYS.keys().isdisjoint(re.findall(r"[^\W\d_]+", text.casefold()))
        return has_day or bool(_TIMES.search(text) and not DATE.match(text))

    return mostly(texts, is_time, share=0.5)


def are_prose(texts: Sequence[str]) -> bool:
    return mostly(texts, lambda text: len(text.split()) > 7 and not re.search("[;,|]", text), 0.5)


def are_split_hours(texts: Sequence[str]) -> bool:
    """Whether they are like 3-1-2, the hours of lectures, tutorials and labs."""
    return mostly(texts, re.compile(r"\d(\.5)?(\s*[-:/ ]\s*\d\d?(\.5)?){2,4}").fullmatch)


def are_among(texts: Sequence[str], find: Callable[[str], object], share: float = 0.5) -> bool:
    """Whether they are known names, or lists of them."""

    def is_known(text: str) -> bool:
        return bool(find(text)) or any(find(each.strip()) for each in re.split("[;,|\n]", text))

    return mostly(texts, is_known, share)
