"""Hold the jobs in a tracking folder to the solvers' targets, and keep each new lowest timetable.

ctt run +experiment=results_limit && python -m benchmarks.targets mlruns
"""

import sys
from pathlib import Path

import ctt
from ctt.catalog.families import entries
from ctt.catalog.reference import reference_for
from ctt.report.tables import format_table
from ctt_validator.files import write_atomically
from ctt_validator.formats.timetable import format_timetable

KEPT = Path(__file__).parent / "timetables"
PUBLIC = {entry.sha256: entry for entry in entries() if entry.sha256}
# By solver, budget, formulation and family: the highest mean cost, and the least share proved.
TARGETS = {
    ("hybrid", "itc2007", "UD2", "comp"): (62.4, 12 / 21),
    ("hybrid", "itc2007", "UD2", "erlangen"): (6950, 0),
    ("hybrid", "paper", "UD2", "erlangen"): (6450, 0),
    ("hybrid", "itc2007", "UD3", "comp"): (0.95 * 29.9, 0),
    ("hybrid", "itc2007", "UD4", "comp"): (0.95 * 62.8, 0),
    ("hybrid", "itc2007", "UD5", "comp"): (0.95 * 159.7, 0),
    ("staged", "15 s", "UD2", "comp"): (69.0, 0),
    ("staged", "15 s", "UD2", "udine"): (20.2, 0),
    ("staged", "15 s", "UD2", "dds"): (19.6, 0),
    ("staged", "15 s", "UD2", "easyacademy"): (7.1, 0),
    ("paper", "paper", "UD2", "comp"): (1.03 * 82.3, 0),
}


def judged(jobs):
    """A line for each target that a batch ran on a whole family."""
    jobs = jobs.replace({"budget": {"120 s": "itc2007"}})  # what docs/results.md calls the limit
    keys = ["solver", "budget", "formulation", "family"]
    for (_, *key), own in jobs.groupby(["batch_id", *keys], sort=False):
        wanted = {sha256 for sha256, entry in PUBLIC.items() if entry.family == key[-1]}
        if tuple(key) in TARGETS and set(own.instance_sha256) == wanted:
            most, least = TARGETS[tuple(key)]
            cost, proved = own.cost.mean(), own.optimal.mean()
            is_met = own.feasible.all() and cost <= most and proved >= least
            yield [" ".join(key), cost, float(most), f"{proved:.0%}", "met" if is_met else "MISSED"]


def false_bounds(jobs):
    for job in jobs.itertuples():
        lowest = reference_for(job.instance_sha256, job.formulation).lowest
        if lowest is not None and (job.lower_bound or 0) > lowest:
            yield f"{job.instance} in {job.formulation}: bound {job.lower_bound} exceeds {lowest}"


def keep_lowest(jobs, folder):
    ours = jobs[jobs.feasible & jobs.solver.isin(["paper", "staged", "hybrid"])]
    for job in ours.sort_values("cost").drop_duplicates(["instance_sha256", "formulation"]).iloc:
        name = PUBLIC[job.instance_sha256].instance
        path, instance = KEPT / job.formulation / f"{name}.sol", ctt.read_instance(name)
        kept = path.exists() and ctt.read_timetable(path, instance)
        if kept and job.cost < ctt.validate(instance, kept, job.formulation).cost:
            timetable = ctt.load_timetable(job.run_id, folder)
            write_atomically(path, format_timetable(timetable))  # git keeps the old one
            print(f"{path}: now {job.cost:g}")


def main(folder="mlruns"):
    jobs = ctt.load_results(folder)
    jobs = jobs[jobs.instance_sha256.isin(PUBLIC)]
    jobs = jobs.assign(family=[PUBLIC[sha256].family for sha256 in jobs.instance_sha256])
    keep_lowest(jobs, folder)
    lines, faults = list(judged(jobs)), list(false_bounds(jobs))
    print(format_table(["target", "mean cost", "at most", "proved", ""], lines), *faults, sep="\n")
    if not lines:
        print("No batch ran a whole family on the solver and budget of a target.")
    return int(bool(faults) or not lines or any(line[-1] == "MISSED" for line in lines))


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:]))
