"""Calendars are judged by what an independent library makes of them."""

import random
import shutil
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import icalendar
import pytest
import recurring_ical_events

import ctt
from ctt.department.handouts.calendars.publishing import publish
from ctt.department.handouts.calendars.term import parse_term
from ctt_validator.week import Time, Weeks
from tests.department.support import folder, read
from tests.support import DATA

DATES = "2027-02-24", "2027-04-09", "Europe/Rome"  # from a Wednesday, and over a change of clocks
TERM = "--from", DATES[0], "--to", DATES[1], "--timezone", DATES[2]
EASTER = "--skip", "2027-03-29..2027-04-02"
ALGEBRA = "Course|Teachers|Curricula|Meetings\nAlgebra|Ames|G1|3"
AMES = "calendars/teachers/Ames.ics"
OLD = "Algebra,Mon,09:00", "Algebra,Tue,10:00", "Algebra,Wed,11:00"
NEW = "Algebra,Fri,09:00", *OLD[1:]


@pytest.fixture
def write(ctt_command):
    def run(rows, *options, term="term"):
        Path("t.csv").write_text("\n".join(["Course,Day,Start,Room", *rows]))
        return ctt_command("calendar", term, "t.csv", *TERM, *options)

    return run


def calendar(path):
    return icalendar.Calendar.from_ical(Path(path).read_bytes())


def expanded(path=AMES):
    events = recurring_ical_events.of(calendar(path)).between(date(2026, 1, 1), date(2029, 1, 1))
    return sorted((e for e in events if e.get("status") != "CANCELLED"), key=lambda e: e.start)


def times(path=AMES):
    """The starts of each event, by its ID."""
    found = {}
    for event in expanded(path):
        found.setdefault(str(event["uid"]), []).append(f"{event.start:%a %d %b %H:%M}")
    return found


def sequences(path=AMES):
    return {str(event["uid"]): event["sequence"] for event in calendar(path).events}


def contents():
    return {path: path.read_bytes() for path in Path("calendars").rglob("*.ics")}


def test_odd_names_holidays_and_summer_time(write):
    courses = "Course|Teachers|Curricula|Duration\n=1+1;\\n|../Ann; CON|<b>1</b>|3"
    folder(courses=courses, rooms="Room\n007")
    assert write(["=1+1;\\n,Tue,09:00,007"], *EASTER).status == 0
    assert {path.name for path in contents()} == {"_Ann.ics", "_CON.ics", "_b_1__b_.ics", "007.ics"}
    events = expanded("calendars/rooms/007.ics")
    assert [f"{event.start:%d %b %H%z} {event.end:%H}" for event in events] == [
        *(f"{day} Mar 09+0100 12" for day in ("02", "09", "16", "23")),
        "06 Apr 09+0200 12",
    ]
    before = contents()
    assert "0 new events, 0 changed, 0 cancelled" in write(["=1+1;\\n,Tue,09:00,007"], *EASTER).out
    assert contents() == before


@pytest.mark.parametrize("is_released", [False, True])
def test_only_the_moved_event_changes(is_released, write):
    folder(courses=ALGEBRA)
    if is_released:
        shutil.copytree(DATA / "calendars-0.5.1", "calendars")
    else:
        write(OLD, *EASTER)
    before, numbers = times(), sequences()
    (monday,) = (uid for uid, starts in before.items() if starts[0].startswith("Mon"))
    assert "0 new events, 1 changed, 0 cancelled" in write(NEW, *EASTER).out
    fridays = ["26 Feb", "05 Mar", "12 Mar", "19 Mar", "26 Mar", "09 Apr"]
    assert times() == before | {monday: [f"Fri {day} 09:00" for day in fridays]}
    assert sequences() == numbers | {monday: numbers[monday] + 1}
    assert len(contents()) == 2


def test_an_id_outlasts_a_new_length_and_a_later_start_of_term(write):
    folder(courses=ALGEBRA)
    write(OLD)
    before = times()
    folder(courses="Course|Teachers|Curricula|Duration\nAlgebra|Ames|G1|2+2+2")
    write(OLD, "--from", "2027-03-08")
    assert {uid: starts[-1] for uid, starts in times().items()} == {
        uid: starts[-1] for uid, starts in before.items()
    }
    assert {event.duration for event in expanded()} == {timedelta(hours=2)}


def test_departments_share_no_id_and_no_folder(write):
    for name, teacher in ("a/term", "Ames"), ("b/term", "Boyd"), ("c/law", "Cole"):
        Path(name).mkdir(parents=True)
        folder(name, courses=f"Course|Teachers\nSeminar|{teacher}")
        write(["Seminar,Mon,09:00"], "-o", name[0], term=name)
    assert len({*times("a/teachers/Ames.ics"), *times("b/teachers/Boyd.ics")}) == 2
    assert "another department's" in write(["Seminar,Mon,09:00"], "-o", "a", term="c/law").err


def test_a_teacher_who_has_left_has_all_cancelled(write):
    folder(courses=ALGEBRA)
    write(OLD)
    before = times()
    folder(courses=ALGEBRA.replace("Ames", "Boyd"))
    assert "all are cancelled, for Ames." in write(OLD).out
    assert (times(), sequences()) == ({}, dict.fromkeys(before, 1))
    assert times("calendars/teachers/Boyd.ics") == before
    assert "Ames" not in write(OLD).out
    assert sequences() == dict.fromkeys(before, 1)


def test_the_next_term_leaves_this_one_alone(write):
    folder(courses=ALGEBRA)
    write(OLD)
    before = times()
    for _ in range(2):
        write(NEW, "--from", "2027-09-06", "--to", "2027-09-17")
        assert len(times()) == 6
        assert before.items() < times().items()


def test_a_change_from_a_day_on(write):
    folder(courses=ALGEBRA)
    write(OLD)
    before = times()
    write(NEW, "--effective", "2027-03-10")
    (moved,) = (starts for uid, starts in times().items() if starts != before[uid])
    assert moved[:4] == [f"{d} Mar 09:00" for d in ("Mon 01", "Mon 08", "Fri 12", "Fri 19")]
    assert "after the term's end" in write(NEW, "--effective", "2028-01-01").err


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_changes_keeps_the_past_and_gives_the_future(seed):
    rng, term = random.Random(seed), parse_term(*DATES, EASTER[1:])
    base = read(courses=ALGEBRA, rooms="Room\nA\nB")
    days = [term.first + timedelta(k) for k in range((term.last - term.first).days + 1)]
    expected = {name: [] for name in ("teachers/Ames", "teachers/Boyd", "rooms/A", "rooms/B")}
    for effective in [term.first, *rng.sample(days, 5)]:
        places = rng.sample([(day, slot) for day in range(5) for slot in (0, 5)], rng.randint(1, 3))
        lectures = [ctt.Lecture("Algebra", rng.choice("AB"), *place) for place in places]
        weeks = rng.choice([Weeks(), Weeks(parity=0), Weeks(frozenset({1, 2, 5}))])
        teacher = rng.choice(["Ames", "Boyd"])
        course = replace(base.courses[0], teacher=teacher, weeks=weeks)
        instance, timetable = replace(base, courses=(course,)), ctt.Timetable(tuple(lectures))
        publish(Path("c"), instance, timetable, replace(term, effective=effective))
        for name, rows in expected.items():
            rows[:] = [row for row in rows if row[0] < effective] + [
                (day, 8 + each.timeslot, each.room)
                for day in days
                for each in lectures
                if day >= effective and day not in term.holidays and day.weekday() == each.day
                if day.isocalendar().week - 7 in weeks
                and name.split("/")[1] in (teacher, each.room)
            ]
            events = expanded(path) if (path := Path(f"c/{name}.ics")).exists() else []
            assert [(e.start.date(), e.start.hour, e["location"]) for e in events] == sorted(rows)


def test_a_fortnight_repeats_every_other_week(write):
    folder(week="Days\nFirst\nSecond", courses="Course|Teachers\nArt|Ames")
    assert "which weekday is 'First'" in write(["Art,Second,08:00"]).err
    write(["Art,Second,08:00"], "--weekdays", "Mon,Mon")
    assert list(times().values()) == [[f"Mon {day} Mar 08:00" for day in ("01", "15", "29")]]


def test_a_week_from_sunday_with_named_timeslots():
    instance = read(week="Days\nSunday\nWednesday", courses="Course|Teachers\nArt|Ames")
    week = replace(instance.week, times=(Time("1st"), Time("2nd")))
    instance = replace(instance, timeslots=2, week=week)
    timetable = ctt.Timetable((ctt.Lecture("Art", "", 1, 1),))
    with pytest.raises(ctt.InputError, match=r"clock times of the 2 timeslots \(1st, 2nd\)"):
        publish(Path("calendars"), instance, timetable, parse_term(*DATES))
    term = parse_term(*DATES, times="8:00-8:45,9:05-9:50")
    publish(Path("calendars"), instance, timetable, term)
    assert expanded()[0].start.isoformat() == "2027-02-24T09:05:00+01:00"


def test_what_people_have_put_in_the_folder_is_kept(write):
    folder(courses=ALGEBRA)
    Path("calendars/curricula").mkdir(parents=True)
    Path("calendars/curricula/G1.ics").write_text("mine")
    write(OLD)
    edited = Path(AMES).read_bytes().replace(b"END:VEVENT", b"COMMENT:Chalk\r\nEND:VEVENT", 1)
    Path(AMES).write_bytes(edited)
    write(NEW)
    write(OLD)
    assert Path("calendars/teachers/Ames-kept.ics").read_bytes() == edited
    assert Path("calendars/curricula/G1.ics").read_text() == "mine"
    Path(AMES).write_bytes(edited[:-300])
    before = contents()
    assert "Ames.ics: this calendar is not as ctt wrote it" in write(NEW).err
    assert contents() == before
