import shutil

import pytest

import ctt
from ctt.catalog.families import family, sha256
from ctt.catalog.generator import generate
from ctt.catalog.locate import path_of
from ctt.catalog.reference import BEST_KNOWN, LOWEST_PUBLISHED, reference_for
from ctt_validator import read_instance, validate
from tests.support import CAMPUS


@pytest.mark.parametrize("shape", ["comp", "erlangen"])
@pytest.mark.parametrize(("lectures", "occupation"), [(1, 50), (50, 90), (300, 100), (900, 20)])
def test_the_planted_timetable_is_feasible(shape, lectures, occupation):
    for seed in range(3):
        instance, planted = generate(lectures, occupation, seed, shape)
        assert instance.lectures == lectures
        assert validate(instance, planted, "UD4").feasible
        if lectures >= 300:
            filled = 100 * lectures / (instance.periods * len(instance.rooms))
            assert filled == pytest.approx(occupation, abs=2.5)


def test_the_seed_decides_the_instance():
    assert generate(200, 70, 1) == generate(200, 70, 1) != generate(200, 70, 2)


def test_the_two_shapes_differ_as_the_real_families_do():
    faculties, students = generate(800, 70, 0)[0], generate(800, 20, 0, "erlangen")[0]
    assert len(faculties.curricula) < len(faculties.courses) < 400
    assert len(students.courses) > 700
    assert len(students.curricula) > 1900


def test_the_demo_family_ships_and_reads():
    assert [read_instance(path_of(entry)).lectures for entry in family("DEMO")] == [
        160,
        300,
        430,
        250,
        500,
    ]


def test_the_library_reads_a_catalogued_name_unless_a_file_has_it(tmp_path, monkeypatch, campus):
    monkeypatch.chdir(tmp_path)
    assert ctt.read_instance("Demo1").lectures == 160
    shutil.copy(CAMPUS, "demo1")
    assert ctt.read_instance("demo1") == campus
    with pytest.raises(ctt.InputError, match="demo9: cannot read it"):
        ctt.read_instance("demo9")


def test_references_go_by_content():
    comp05, udine1 = family("comp")[4].sha256, family("udine")[0].sha256
    assert (reference_for(comp05, "UD2").lowest, reference_for(comp05, "UD2").kind) == (
        283,
        BEST_KNOWN,
    )
    assert (
        reference_for(comp05, "UD3").kind == reference_for(udine1, "UD2").kind == LOWEST_PUBLISHED
    )
    assert reference_for(sha256(CAMPUS.read_bytes()), "UD2").lowest is None
