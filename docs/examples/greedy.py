"""A solver as a command, which knows nothing of ctt: it reads a .ctt file and writes a .sol."""

import argparse
import random
from pathlib import Path

parser = argparse.ArgumentParser()
parser.add_argument("instance", type=Path)
parser.add_argument("output", type=Path)
parser.add_argument("seed", type=int)
parser.add_argument("--noise", type=float)
options = parser.parse_args()
random.seed(options.seed)

blocks = options.instance.read_text(encoding="utf-8").split("\n\n")
header, courses, rooms, curricula, closed = (
    [line.split() for line in block.splitlines()[1:]] for block in blocks[:5]
)
days, timeslots = int(header[2][1]), int(header[3][1])
groups = {name: {("course", name), ("teacher", teacher)} for name, teacher, *_ in courses}
for curriculum, _, *members in curricula:
    for name in members:
        groups[name].add(("curriculum", curriculum))
busy = {(("course", name), int(day), int(timeslot)) for name, day, timeslot in closed}


def urgency(course: list[str]) -> float:
    return len(groups[course[0]]) * random.lognormvariate(0, options.noise)


with options.output.open("w", encoding="utf-8") as output:
    for name, _, lectures, _, students in sorted(courses, key=urgency, reverse=True):
        for _ in range(int(lectures)):
            places = [
                (max(0, int(students) - int(seats)), timeslot, random.random(), day, room)
                for day in range(days)
                for timeslot in range(timeslots)
                if not any((group, day, timeslot) in busy for group in groups[name])
                for room, seats in rooms
                if (room, day, timeslot) not in busy
            ]
            if places:
                _, timeslot, _, day, room = min(places)
                busy |= {(each, day, timeslot) for each in (room, *groups[name])}
                print(name, room, day, timeslot, file=output)
