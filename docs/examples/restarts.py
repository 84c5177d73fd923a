"""A solver as a Python function: the best of several greedy timetables."""

import random
import time
from itertools import product

import ctt


def solve(instance, formulation, budget, seed, parameters, report):
    rng, end = random.Random(seed), time.monotonic() + (budget.seconds or float("inf"))
    scored = []
    while len(scored) < parameters["tries"] and not (scored and time.monotonic() > end):
        timetable = ctt.Timetable(tuple(greedy(instance, parameters, rng)))
        score = ctt.validate(instance, timetable, formulation)
        scored.append((score.violations, score.cost, len(scored), timetable))
        report(min(scored)[-1])  # optional: it gives `ctt compare --plot time` a curve
    return min(scored)[-1]


def greedy(instance, parameters, rng):
    rivals = [{index} for index in range(len(instance.courses))]
    for group in *instance.teachers.values(), *(each.courses for each in instance.curricula):
        for index in group:
            rivals[index].update(group)
    closed = [set(course.closed_periods) for course in instance.courses]
    free = set(product(range(instance.periods), range(len(instance.rooms))))

    def urgency(index):
        if parameters["order"] == "large":
            return instance.courses[index].students
        return len(closed[index]) + len(rivals[index])

    for index in sorted(range(len(rivals)), key=urgency, reverse=True):
        course, days = instance.courses[index], set()
        for _ in range(course.lectures):
            prices = {
                (period, room): max(0, course.students - instance.rooms[room].seats)
                + parameters["spread"] * (period // instance.timeslots in days)
                + rng.random()
                for period, room in sorted(free)
                if period not in closed[index]
            }
            if prices:
                period, room = min(prices, key=prices.get)
                free.remove((period, room))
                days.add(period // instance.timeslots)
                for rival in rivals[index]:
                    closed[rival].add(period)
                when = divmod(period, instance.timeslots)
                yield ctt.Lecture(course.name, instance.rooms[room].name, *when)
