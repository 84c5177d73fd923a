"""Hold `ctt bound` on one core to its targets, and each bound to the kept timetable's cost.

python -m benchmarks.bounds [FAMILY...]
"""

import sys
from statistics import fmean

import ctt
from benchmarks.targets import KEPT
from ctt.catalog.families import family

SECONDS = 60
LEAST_MEANS = {"comp": 50, "erlangen": 2700}


def measure(name):
    instance = ctt.read_instance(name)
    kept = ctt.validate(instance, ctt.read_timetable(KEPT / "UD2" / f"{name}.sol", instance))
    bound = ctt.bound(instance, seconds=SECONDS)
    print(f"{name}: {bound.lower_bound} in {bound.seconds:.0f} s; kept {kept.cost}", flush=True)
    assert bound.lower_bound <= kept.cost
    return bound.lower_bound


def main(*families):
    missed = False
    for name in families or LEAST_MEANS:
        mean = fmean(measure(entry.instance) for entry in family(name))
        print(f"{name}: mean {mean:.1f}, against a target of {LEAST_MEANS[name]}")
        missed |= mean < LEAST_MEANS[name]
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
