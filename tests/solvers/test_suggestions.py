"""Prices and offers are held to the validator, on small random departments."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import product

import pytest

from ctt.editor.week import NOWHERE, Week, broken_rules
from ctt.solvers.suggestions import Suggester
from ctt_validator import InputError
from ctt_validator.constraints import Constraint
from ctt_validator.model import Absence
from ctt_validator.week import Weeks
from tests.department.support import read


def random_week(seed):
    """It breaks no hard rule. What finds no place is in the tray."""
    rng = random.Random(seed)
    rows = [
        f"c{k}|{rng.choice('abc')}|{rng.choice('GH')}|{rng.choice(['1', '2', '1+1'])}|"
        f"{rng.choice([5, 20])}|{rng.choice(['', '', 'A', 'none'])}"
        for k in range(6)
    ]
    instance = read(
        courses="\n".join(["Course|Teachers|Curricula|Duration|Students|Rooms", *rows]),
        rooms="Room|Seats\nA|10\nB|20",
        week="Days|Times\nMonday|09:00-10:00\nTuesday|10:00-11:00\n|11:00-12:00\n|12:00-13:00",
    )
    instance = replace(
        instance,
        courses=(replace(instance.courses[0], weeks=Weeks(parity=1)), *instance.courses[1:]),
        constraints=(
            Constraint("Before", items=(instance.meetings_of(1), instance.meetings_of(2))),
        ),
    ).with_absences(
        [Absence("B", frozenset({1}), room=1), Absence("c3", frozenset({4}), frozenset({3}))]
    )
    week = Week(instance, [])
    for course in [meeting.course for meeting in week.meetings]:
        number = max(k for k, meeting in enumerate(week.meetings) if meeting.course == course)
        week = rng.choice([after for _, after in possible(week, number)] or [week])
    return week


def possible(week, number, pending=None):
    meeting, instance = week.meetings[number], week.instance
    for start, room in product(range(instance.periods), range(instance.no_room + 1)):
        moves = {**(pending or {}), number: meeting._replace(period=start, room=room)}
        with suppress(InputError):
            if not broken_rules((after := Week(instance, week.changed(moves))).report):
                yield moves[number], after


@pytest.fixture(params=range(4))
def week(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return random_week(request.param)


def test_each_start_has_the_validators_price(week):
    suggester = Suggester(week.instance)
    suggester.show(week.meetings, ())
    for number, meeting in enumerate(week.meetings):
        costs = {}
        for moved, after in possible(week, number):
            costs[moved.period] = min(after.report.cost, costs.get(moved.period, 10**9))
        base = min(costs.values(), default=0) if meeting.period == NOWHERE else week.report.cost
        prices = enumerate(suggester.by_start(number))
        assert {start: base + price.cost for start, price in prices if price.is_possible} == costs


def test_offers_hold_keep_to_pins_and_miss_no_single_move(week):
    suggester, instance = Suggester(week.instance), week.instance
    pinned = len(week.meetings) - 1
    suggester.show(week.meetings, {pinned})
    others = [k for k in range(1, pinned) if week.meetings[k].period != NOWHERE]
    others = [k for k in others if week.meetings[k].course != 0]
    one_move_away, offered = suggester.one_move_away(0, None, 100), 0
    for start, price in enumerate(suggester.by_start(0)):
        wanted = week.meetings[0]._replace(period=start)
        if price.is_possible or week.fault(0, wanted):
            continue
        offers = suggester.offers(0, start, None, 0.5) or []
        for moves in offers:
            assert (moves[0].period, pinned in moves) == (start, False)
            assert not broken_rules(Week(instance, week.changed(moves)).report)
        takes_one = any(
            any(possible(week, other, {0: wanted._replace(room=room)}))
            for other, room in product(others, range(instance.no_room + 1))
        )
        assert takes_one == (start in one_move_away) == any(len(each) == 2 for each in offers)
        offered += len(offers)
    assert offered
