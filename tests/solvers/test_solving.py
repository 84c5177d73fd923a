from dataclasses import replace

import pytest

import ctt
from ctt.catalog.generator import generate
from ctt.search.record import Score
from ctt.solvers import load_solver
from ctt.solvers.solving import SolverError
from tests.support import (
    ODD,
    PUBLIC,
    every_formulation,
    every_solver,
    needs_public_instances,
    random_instance,
    ring_instance,
)

QUICK = 200_000


@every_solver
@every_formulation
def test_results_are_feasible_and_the_validators(solver, formulation, campus):
    for instance in (campus, ctt.read_instance(ODD / "long-week.ectt")):
        result = ctt.solve(instance, solver=solver, formulation=formulation, iterations=QUICK)
        assert result.feasible
        assert result.report == ctt.validate(instance, result.timetable, formulation)
        assert 0 <= result.lower_bound <= result.cost


@every_solver
def test_seed_and_iterations_decide_the_timetable(solver):
    instance, _ = generate(100, 80, seed=3)
    first, again, other = (
        ctt.solve(instance, solver=solver, formulation="UD5", iterations=10 * QUICK, seed=seed)
        for seed in (1, 1, 2)
    )
    assert (first.timetable, first.iterations, first.lower_bound) == (
        again.timetable,
        again.iterations,
        again.lower_bound,
    )
    assert first.timetable != other.timetable
    assert first.iteration_budget == 10 * QUICK


@every_solver
def test_every_room_in_every_period(solver):
    instance, _ = generate(100, 100, seed=0)
    assert instance.lectures == instance.periods * len(instance.rooms)
    assert ctt.solve(instance, solver=solver, iterations=10 * QUICK).feasible


@every_solver
@pytest.mark.parametrize("iterations", [1, 50, 3000])
def test_any_instance_on_any_budget_gives_a_checked_result(solver, iterations):
    for seed in range(20):
        instance = random_instance(
            seed, courses=4, rooms=1 + seed % 2, days=1 + seed % 3, timeslots=1 + seed % 4
        )
        result = ctt.solve(
            instance, solver=solver, formulation=f"UD{1 + seed % 5}", iterations=iterations
        )
        assert result.feasible == (result.status in ("optimal", "feasible"))


@every_solver
def test_odd_files(solver, campus):
    def solved(name):
        return ctt.solve(ctt.read_instance(ODD / f"{name}.ectt"), solver=solver, iterations=QUICK)

    assert "Biology" not in {lecture.course for lecture in solved("zero-lectures").timetable}
    assert solved("more-days-than-lectures").components["MinWorkingDays"] == 45
    assert solved("empty-room-and-class").feasible
    assert solved("no-suitable-room").feasible
    assert ctt.solve(replace(campus, courses=(), curricula=()), solver=solver).optimal


@every_solver
def test_a_timetable_that_meets_the_bound_ends_the_search(solver):
    instance = replace(generate(30, 30, seed=0)[0], curricula=())
    result = ctt.solve(instance, solver=solver, formulation="UD1", iterations=3e7)
    assert result.optimal
    assert result.iterations < 1e7


@every_solver
def test_a_time_budget_cools_all_the_way(solver):
    result = ctt.solve(generate(300, 80, seed=1)[0], solver=solver, formulation="UD5", seconds=1)
    assert result.feasible
    assert result.curve[-1].temperature < result.curve[0].temperature / 3
    assert result.iteration_budget is None


@every_solver
def test_counting_ends_a_hopeless_job_at_once(solver):
    result = ctt.solve(ctt.read_instance(ODD / "overfull-curriculum.ectt"), solver=solver)
    assert (result.status, result.iterations, result.lower_bound) == ("proved infeasible", 0, None)
    assert "Curriculum Maths1 has 17 lectures for 16 periods open to it" in result.reasons


def test_none_found_is_kept_apart_from_proved_infeasible():
    for solver in ("paper", "staged"):
        result = ctt.solve(ring_instance(), solver=solver, iterations=QUICK)
        assert (result.status, result.violations, result.reasons) == ("none found", 1, ())
    result = ctt.solve(ring_instance(), solver="hybrid")
    assert result.status == "proved infeasible"
    assert "of Ring0, Ring1, Ring2, Ring3, Ring4 cannot all fit" in result.reasons[0]


def test_a_search_that_miscounts_is_an_error(campus, monkeypatch):
    def miscounting(request):
        outcome = load_solver("paper")(request)
        return outcome._replace(solution=outcome.solution._replace(score=Score(0, -1)))

    monkeypatch.setattr("ctt.solvers.pipeline.load_solver", lambda *_: miscounting)
    with pytest.raises(SolverError, match="the validator finds"):
        ctt.solve(campus, solver="paper", iterations=100)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"solver": "stagd"}, "did you mean 'staged'"),
        ({"formulation": "UD6"}, "choose from UD1, UD2"),
        ({"seconds": 1, "iterations": 1}, "not both"),
        ({"seconds": float("nan")}, "above 0"),
        ({"iterations": 0}, "whole number from 1"),
        ({"seed": -1}, "0 or more"),
        ({"solver": "paper", "parameters": {"cooling_rate": 1}}, "strictly between"),
        ({"parameters": {"swap_rate": 0.5}}, "unknown hybrid parameter"),
    ],
)
def test_bad_arguments(arguments, message, campus):
    with pytest.raises(ctt.InputError, match=message):
        ctt.solve(campus, **arguments)


@needs_public_instances
@pytest.mark.parametrize("name", ["comp05", "test4", "DDS1", "erlangen2011_2"])
@pytest.mark.parametrize("formulation", ["UD2", "UD4"])
def test_tight_public_instances_come_out_feasible(name, formulation):
    instance = ctt.read_instance(next(PUBLIC.glob(f"*/{name}.ectt")))
    assert ctt.solve(instance, solver="staged", formulation=formulation, iterations=2e6).feasible


@needs_public_instances
@pytest.mark.parametrize(("name", "optimum"), [("comp01", 5), ("comp04", 35), ("comp07", 6)])
def test_known_optima_are_proved(name, optimum):
    result = ctt.solve(ctt.read_instance(PUBLIC / "comp" / f"{name}.ectt"))
    assert (result.cost, result.optimal) == (optimum, True)


@needs_public_instances
def test_hybrid_spends_nothing_on_a_hopeless_proof():
    instance = ctt.read_instance(PUBLIC / "erlangen" / "erlangen2011_2.ectt")
    staged, hybrid = (ctt.solve(instance, solver=s, iterations=3e6) for s in ("staged", "hybrid"))
    assert hybrid.timetable == staged.timetable


@pytest.mark.parametrize(
    "name",
    [
        "member_factor",
        "pilot_factor",
        "room_share_factor",
        "chain_length",
        "mends",
        "proof_factor",
        "day_surcharge",
    ],
)
def test_each_staged_parameter_steers_the_search_and_bears_any_value(name):
    instance = random_instance(1, courses=30, rooms=5)
    solver = "hybrid" if name == "proof_factor" else "staged"
    results = [
        ctt.solve(instance, solver=solver, iterations=100_000, parameters={name: value})
        for value in (0, 1e9)
    ]
    least, most = ([(point.iterations, point.cost) for point in r.curve] for r in results)
    assert least != most
