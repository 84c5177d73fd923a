"""FET's files as instances: their versions, what is refused, and bad input."""

import pickle
import random
import re

import pytest

from ctt.department.fet.elements import is_fet
from ctt.department.fet.reading import parse_fet, read_fet
from ctt_validator import InputError, validate
from ctt_validator.model import NO_SITE
from tests.department.fet.cases import CASES, LONG, ONE, STARTS, only
from tests.department.fet.support import (
    EXAMPLES,
    activity,
    away,
    breaks,
    constraint,
    counted,
    fet_file,
    ids,
    named,
    needs_examples,
    placed,
    rooms,
    term,
)

PLAIN = fet_file(
    [ONE, activity(2, ["Ada", "Bob"], ["Y", "Z"], "lab", "Art", Id=7)],
    breaks("Mon2"),
    away("StudentsSet", "Tue0", Students="Y"),
    constraint("ActivitiesPreferredStartingTimes", 95, **only("Bob", "A", "Art", "lab"), **STARTS),
    constraint("SubjectPreferredRooms", Subject="Art", **rooms("N1", "S1")),
)
VIRTUAL = {"Room": [{"Name": "N1"}, {"Name": "Both", "Virtual": "true"}]}


def read(text, as_is=False):
    return parse_fet(text.encode(), "term.fet", as_is)


def test_activities_are_courses_and_students_are_curricula():
    instance = read(PLAIN)
    maths, art = instance.courses
    assert (instance.name, instance.days, instance.timeslots) == ("term", 4, 7)
    assert (art.name, art.title, art.tags, art.meetings) == ("Art [7]", "Art", ("lab",), (2,))
    assert (art.teachers, art.students, art.unsuitable_rooms) == (("Ada", "Bob"), 20, {1, 3, 4})
    assert (art.needs_room, maths.needs_room, maths.is_room_optional) == (True, False, False)
    assert maths.closed_periods == art.closed_periods == {2, 7}
    assert [(q.name, q.parents, q.courses, q.closed_periods) for q in instance.curricula] == [
        ("Y", (), (1,), {2, 7}),
        ("A", ("Y",), (0, 1), {2, 7}),
        ("B", ("Y",), (1,), {2, 7}),
        ("Z", (), (1,), {2}),
    ]
    assert [room.site for room in instance.rooms] == [0, 0, 1, NO_SITE, 0]
    assert instance.warnings == ()
    assert pickle.loads(pickle.dumps(instance)).file == instance.file


def test_a_subgroup_may_stand_under_several_groups():
    groups = [
        {"Name": "A", "Subgroup": named("A French", "A German")},
        {"Name": "French", "Subgroup": named("A French")},
        {"Name": "German", "Subgroup": named("A German")},
    ]
    listed = [ONE, activity(teacher="Bob", students="French"), activity(1, [], "German")]
    instance = term(listed, Students_List={"Year": {"Name": "Y", "Group": groups}})
    assert validate(instance, placed(instance, "Mon0 Mon1 Mon1")).feasible
    assert validate(instance, placed(instance, "Mon0 Mon0 Mon1")).hard["Conflicts"] == 1


def test_names_that_only_fet_tells_apart_stay_apart():
    names = ["", "Ada", "ada ", "Ada (2)", "A\u200bda"]
    listed = [activity(teacher=name, students=[]) for name in names]
    instance = term(listed, Teachers_List={"Teacher": named(*names)})
    assert list(instance.teachers) == ["(no name)", "Ada", "ada (2)", "Ada (2) (2)", "Ada (3)"]


def test_version_7_has_other_tags():
    renamed = re.sub(r"(</?)Preferred_Starting_(Day|Hour)>", r"\1\2>", PLAIN)
    renamed = re.sub(r"(Teacher|Students|Subject|Activity_Tag)_Name>", r"\1>", renamed)
    renamed = renamed.replace("</Name>", "</Name><Long_Name>x</Long_Name><Code/>")
    assert read(renamed.replace("6.8.5", "7.10.4")) == read(PLAIN)


def test_early_versions_list_bare_names():
    old = re.sub(r"<(Day|Hour)>(<Name>.*\n)</\1>", r"\2", PLAIN.replace("6.8.5", "5.9.1"))
    assert old.count("<Day>") < PLAIN.count("<Day>")
    assert read(old.replace("<Mode>Official</Mode>", "")) == read(PLAIN)


def test_early_versions_have_their_root_in_capitals():
    old = re.sub(r"(</?)fet", r"\1FET", PLAIN).replace("<Mode>Official</Mode>", "")
    assert is_fet(old.encode())
    assert read(old.replace("6.8.5", "5.5.0-beta1")) == read(PLAIN)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-2"])
def test_encodings(encoding):
    text = PLAIN.replace("Ada", "Łucja").replace("UTF-8", encoding.removesuffix("-sig"))
    data = text.replace("\n", "\r\n").encode(encoding)
    assert is_fet(data)
    assert parse_fet(data, "term.fet").courses[0].teacher == "Łucja"


def test_other_files_are_not_taken_for_fets():
    assert not any(map(is_fet, [b"", b"Name: <fet>", b"<!-- <fet> --><instance/>", b"<fetch/>"]))


@pytest.mark.parametrize(
    ("hours", "shown"),
    [
        (named("8:30", "9:15"), "08:30-09:15"),
        (named("12.00-12.50", "1.00-1.50"), "12:00-12:50"),
        ([{"Name": "H1", "Long_Name": "08:00 - 08:45"}], "08:00-08:45"),
        (named("1-2", "3-4"), "1-2"),
        (named("8:00", "Lunch"), "8:00"),
        (named("10:00", "09:00"), "10:00"),
    ],
)
def test_hours_get_clock_times_only_where_those_are_plain(hours, shown):
    assert term([ONE], Hours_List=counted("Hours", "Hour", hours)).week.time(0) == shown


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (PLAIN.replace("Official", "Terms"), "the mode 'Terms'"),
        (PLAIN.replace("<Mode>Official</Mode>", "").replace("6.8.5", "5.44-bp"), "'5.44-bp'"),
        (PLAIN.replace("6.8.5", "8.0.0"), "version '8.0.0'"),
        (fet_file([ONE], Rooms_List=VIRTUAL), "virtual rooms ('Both')"),
        (fet_file([ONE], constraint("TeachersMaxTea")), "ConstraintTeachersMaxTea (line "),
        (
            fet_file([ONE], constraint("TeachersMaxGapsPerDay", Max_Gaps=1, But_Once="true")),
            "<But_Once> in ConstraintTeachersMaxGapsPerDay",
        ),
    ],
    ids=["mode", "custom version", "later version", "virtual room", "constraint", "field"],
)
def test_what_cannot_be_honoured_is_refused_by_name(text, name):
    with pytest.raises(InputError, match=re.escape(name) + ".*--as-is"):
        read(text)
    (warning,) = read(text, as_is=True).warnings
    assert name in warning
    assert "going on without" in warning


def test_what_is_inactive_is_not_refused():
    assert term([ONE], constraint("TeachersMaxTea", Active="false")).warnings == ()


def test_without_a_virtual_room_the_real_ones_of_a_list_remain():
    wishes = [
        constraint("ActivityPreferredRooms", Activity_Id=1, **rooms("Both", "N1")),
        constraint("ActivityPreferredRoom", Activity_Id=2, Room="Both"),
    ]
    instance = term([ONE, ONE], *wishes, Rooms_List=VIRTUAL, as_is=True)
    assert validate(instance, placed(instance, "Mon0@N1 Tue0")).feasible


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (PLAIN.replace("<Hour>10:00", "<Hour>23:00"), "the week has no hour '23:00'"),
        (fet_file([ONE], constraint("ActivitiesNotOverlapping", **ids(1, 9))), "the Id 9"),
        (fet_file([ONE], breaks("Mon0"), breaks("Tue0")), "a second list of breaks"),
        (PLAIN.replace("<Subject_Name>Art", "<Subject_Name>Maths"), "no activity fits"),
    ],
    ids=["hour", "activity", "repeat", "filter"],
)
def test_what_has_no_effect_is_a_warning(text, warning):
    assert [warning in each for each in read(text).warnings] == [True]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("<Teacher>Bob", "<Teacher>Bop", "unknown teacher 'Bop' (did you mean 'Bob'?)"),
        ("<Id>7", "<Id>x", "<Id> must be a whole number"),
        ("<Duration>2", "<Duration>8", "<Duration> is 8, over the limit of 7"),
        ("<Weight_Percentage>95", "<Weight_Percentage>nan", "a percentage from 0 to 100"),
        ("<Name>B<", "<Name>Y<", "students set 'Y' is listed twice"),
        ("<Id>7</Id>", "<Id>7</Id><Active>perhaps</Active>", "must be true or false"),
        ("<Name>Bob", "<Name>B&b", "not well-formed XML"),
        ("<fet ", '<!DOCTYPE fet [<!ENTITY a "b">]><fet ', "a DOCTYPE with its own"),
        ("<Mode>", "<a>" * 30 + "<Mode>", "nested more than 20 deep"),
        ("<Days_List>", "<Days_List>" + "<Name>x</Name>" * 99, "103 days exceed the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_input_names_its_line(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        read(PLAIN.replace(old, new, 1))
    line = PLAIN.count("\n", 0, PLAIN.index(old)) + 1
    assert (caught.value.path, caught.value.line) == ("term.fet", line)


def test_no_entity_is_fetched_or_dropped(tmp_path):
    (dtd := tmp_path / "names.dtd").write_text('<!ENTITY who "Bob">')
    text = PLAIN.replace("<fet ", f'<!DOCTYPE fet SYSTEM "{dtd}"><fet ').replace("Bob", "&who;")
    with pytest.raises(InputError, match="entities such as '&who;' are not allowed"):
        read(text)


def test_a_small_file_cannot_ask_for_millions_of_pairs():
    many = constraint("ActivitiesNotOverlapping", **ids(*range(1, 2501)))
    with pytest.raises(InputError, match="limit of 3,000,000 pairs"):
        term([ONE] * 2500, many)


def test_damage_gives_an_instance_that_can_be_scored_or_an_input_error():
    rng, outcomes = random.Random(0), set()
    values = ["", "0", "-1", "1e99", "99999999999999999999", "Y", "A", "Ada", "Mon", "true", "<b/>"]
    for case in rng.choices(CASES, k=500):
        stated = constraint(case.kind, rng.choice([0, 50, 100]), **case.fields)
        text = fet_file([*case.activities, LONG], stated, *case.beside)
        fields = list(re.finditer(r"<(\w+)>([^<]*)</\1>", text))
        field = rng.choice(fields[-rng.choice([15, len(fields)]) :])
        new = rng.choice(["", field[0] * 2, f"<{field[1]}>{rng.choice(values)}</{field[1]}>"])
        try:
            instance = read(text[: field.start()] + new + text[field.end() :])
        except InputError as error:
            outcomes.add(error.path)
        else:
            assert validate(instance, placed(instance, "Mon0 " * len(instance.courses))).cost >= 0
            outcomes.add("read")
    assert outcomes == {"term.fet", "read"}


@needs_examples
def test_debians_examples_of_other_modes_are_refused():
    folders = [each for each in EXAMPLES.iterdir() if not each.name.endswith("official")]
    assert folders
    for folder in folders:
        smallest = min(folder.rglob("*.fet"), key=lambda path: path.stat().st_size)
        with pytest.raises(InputError, match="cannot honour the mode"):
            read_fet(smallest)
