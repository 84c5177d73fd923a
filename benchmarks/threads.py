"""How much quicker two threads find the same timetable. Run it alone.

python -m benchmarks.threads
"""

import ctt

INSTANCES = "comp05", "comp12", "erlangen2012_2"
ITERATIONS, LEAST_GAIN = 300_000_000, 1.7


def gain(name):
    instance = ctt.read_instance(name)
    one, two = (ctt.solve(instance, iterations=ITERATIONS, threads=threads) for threads in (1, 2))
    assert one.timetable == two.timetable
    print(f"{name}: {one.seconds:.1f} s and {two.seconds:.1f} s, {one.seconds / two.seconds:.2f}")
    return one.seconds / two.seconds


if __name__ == "__main__":
    raise SystemExit(int(min(map(gain, INSTANCES)) < LEAST_GAIN))
