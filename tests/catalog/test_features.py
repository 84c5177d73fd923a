import json
from itertools import combinations

import pytest

from ctt.catalog.features import features_of
from ctt.catalog.locate import load_all, locate_all
from ctt_validator import Course, Curriculum, Instance
from tests.support import CAMPUS, needs_public_instances, random_instance

# The paper's table of features. Its other entries do not match the public files.
PAPER_RANGES = {
    "comp": "C 30 131, Le 138 434, R 5 20, Cu 13 150, "
    "RO 42.6 88.9, Co 4.7 22.1, Av 57.0 94.2, RS 50.2 72.4, DL 1.5 3.9",
    "dds": "Le 146 972, R 8 31, Pe 25 75, Cu 9 105, "
    "RO 20.1 76.2, Co 2.6 23.9, Av 21.3 91.4, RS 53.6 100.0, DL 1.9 5.2",
    "udine": "C 62 152, Le 201 400, Pe 25 25, Cu 54 101, "
    "RO 50.2 76.2, Co 4.0 6.6, Av 70.1 95.5, RS 57.5 71.3, DL 1.7 2.7",
    "erlangen": "C 705 850, Le 788 930, R 110 176, Pe 30 30, Cu 1949 3691, "
    "RO 15.7 25.1, Co 3.0 3.8, Av 66.7 71.4, RS 45.5 56.0",
}


@needs_public_instances
@pytest.mark.parametrize("family", PAPER_RANGES)
def test_features_span_the_papers_ranges(family):
    features = [features_of(file.instance) for file in load_all(locate_all([family]))]
    for name, *ends in map(str.split, PAPER_RANGES[family].split(",")):
        values = [getattr(each, name) for each in features]
        assert [min(values), max(values)] == pytest.approx(list(map(float, ends)), abs=0.1), name


@pytest.mark.parametrize("seed", range(20))
def test_conflicts_count_each_pair_of_lectures_once(seed):
    instance = random_instance(seed)
    lectures = [i for i, course in enumerate(instance.courses) for _ in range(course.lectures)]
    clashes = [
        instance.courses[a].teacher == instance.courses[b].teacher
        or any({a, b} <= set(curriculum.courses) for curriculum in instance.curricula)
        for a, b in combinations(lectures, 2)
    ]
    assert features_of(instance).Co == pytest.approx(100 * sum(clashes) / len(clashes))


def test_the_stake_follows_the_busiest_course_and_the_mean_class():
    courses = Course("a", "t", 3, 1, 10), Course("b", "u", 1, 1, 50)
    curricula = Curriculum("q", (0, 1)), Curriculum("r", (1,))
    features = features_of(Instance("", 2, 2, courses, (), curricula))
    assert (features.MC, features.St) == (2, 6 * 2 + 20)


def test_an_empty_instance_has_features():
    assert features_of(Instance("", 1, 1, (), (), ())) == (0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0)


def test_the_command_prints_a_table_or_json(ctt_command, campus):
    lines = ctt_command("features", CAMPUS, "demo").out.splitlines()
    assert " ".join(lines[0].split()) == "instance C Le R Pe Cu RO Co Av RS DL MC St"
    assert len(lines) == 7
    printed = json.loads(ctt_command("features", CAMPUS, "--json").out)
    assert printed == {"campus": features_of(campus)._asdict()}
