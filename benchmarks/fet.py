"""Run ctt and FET side by side on FET's examples, and have FET judge every timetable.

    python -m benchmarks.fet universities --seconds 60
    python -m benchmarks.fet official --seconds 10

It needs Debian's fet and fet-data. Each job has one core. Jobs and verdicts are kept in the
tracking folder, so the same command goes on after an interruption, and after a change to ctt it
runs only ctt again. Further words are overrides for ctt's jobs, such as tuning=FILE.

The official files are split into two halves: one to tune on, and one to report on.

    ctt tune tuning=adhoc instances="$(python -m benchmarks.fet tuning-half --list)" ...
"""

import argparse
import json
import re
from pathlib import Path

import pandas

import ctt
from benchmarks.fet_judge import fet_total
from ctt.catalog.families import sha256
from ctt.department.fet.timetables import locked_file
from ctt.report.tables import format_table
from ctt_validator.files import write_atomically

EXAMPLES = Path("/usr/share/doc/fet-data/examples")
OURS, PEER = "hybrid", "fet"
UNIVERSITIES = """
    Algeria/Faculte-SNV-BBA/SNV-BBA-2019-2020-S1-VF.fet
    Algeria/Mechanical-Batna_Univ/ET2012-2013-S1.fet
    Algeria/Mechanical-Batna_Univ/ET2012-2013-S2.fet
    Egypt/Dakahlia/input_Lectures_40.fet
    Egypt/Dakahlia/institution-2012-2013.fet
    India/Chennai/Anna-University/timetable_July_Nov_09_9.fet
    India/Kurukshetra/Institute-of-Technology/MED_2019-20-1.fet
    India/New-Delhi/Eng_College.fet
    India/REVA-University/REVA-UNIVERSITY_JANUARY2016.fet
    India/St-Marys-College/St-Marys-College-Puthanagadi.fet
    Indonesia/TelPolytech-Bandung/2010-2011/TelPolytech_even.fet
    Indonesia/TelPolytech-Bandung/2010-2011/TelPolytech_odd.fet
    Iran/Sharif-University/Sharif.fet
    Romania/Faculty-Computers-Craiova/Computers-Craiova.fet
    Romania/Faculty-Econ-Timisoara-difficult/2007-2008-sem-2/Econ-Timisoara.fet
    Romania/Faculty-Econ-Timisoara-difficult/2008-2009-sem-1/Econ-Tim-ver8.fet
    Romania/Faculty-Econ-Timisoara-difficult/2009-2010-sem-1/Econ-v0.8.fet
    Romania/Faculty-Econ-Timisoara-difficult/2009-2010-sem-2/v1_7.fet
    Russia/Russian-Medical-College/timetable-ru.fet
    Sudan/Khartoum-2010-02-13.fet
"""
HALVES = ("tuning-half", "other-half")


def examples(which):
    """The halves keep each institution's files together, since those are much alike.

    The universities are dealt first, so that each half has some of the hard ones.
    """
    if which == "universities":
        return [EXAMPLES / "FET-5-official" / name for name in UNIVERSITIES.split()]
    paths = sorted(EXAMPLES.glob("FET-?-official/**/*.fet"))
    paths = [path for path in paths if b"<Virtual>true" not in path.read_bytes()]
    if which == "official":
        return paths
    institutions = {}
    for path in dict.fromkeys([*examples("universities"), *paths]):
        institutions.setdefault(path.relative_to(EXAMPLES).parent.parts[1:3], []).append(path)
    halves = [], []
    for own in institutions.values():
        min(halves, key=len).extend(own)
    return halves[HALVES.index(which)]


def jobs_of(solver, files, options, overrides=()):
    """`files` are by their hashes. Only the jobs that the tracking folder lacks are run."""
    jobs = ctt.run(
        *overrides,
        config_dir=Path(__file__).parent,
        extend=True,
        instances=list(files.values()),
        solver=solver,
        tracking={"dir": options.dir},
        **{name: getattr(options, name) for name in ("seconds", "seed", "repeats", "jobs")},
    )
    seeds = range(options.seed, options.seed + options.repeats)
    return jobs[jobs.instance_sha256.isin(files) & jobs.seed.isin(seeds)]


def judged(jobs, files, folder):
    """With FET's `total` for each timetable that it accepts, whatever the validator says."""
    path = folder / "fet-verdicts.json"
    totals = json.loads(path.read_text()) if path.exists() else {}
    for job in jobs[~jobs.run_id.isin(totals)].itertuples():
        totals[job.run_id] = verdict(files[job.instance_sha256], job.run_id, folder)
        write_atomically(path, json.dumps(totals))
    return jobs.assign(total=jobs.run_id.map(totals).astype(float))


def verdict(file, run_id, folder):
    """FET would place an activity that is left out by itself, so it is not asked then."""
    try:
        timetable = ctt.load_timetable(run_id, folder)
    except ctt.InputError:
        return None
    instance = ctt.read_instance(file)
    if ctt.validate(instance, timetable).hard["Lectures"]:
        return None
    return fet_total(locked_file(instance, timetable))


def disagreements(jobs):
    """FET prints its total to a few digits.

    "No room" cannot be locked, so FET may better a timetable of its own as it judges it.
    """
    for job in jobs[jobs.feasible | jobs.total.notna()].itertuples():
        if job.solver == PEER and job.feasible and job.total < job.cost:
            continue
        if not (job.feasible and abs(job.total - job.cost) <= 0.01 * job.total + 0.001):
            ours = f"counts {job.cost:g} for" if job.feasible else "rejects"
            theirs = "rejects it" if pandas.isna(job.total) else f"counts {job.total:g}"
            timetable = f"{job.solver}'s timetable of {job.instance}, seed {job.seed}"
            yield f"The validator {ours} {timetable}, but FET {theirs}"


def summary(jobs, files):
    """A file counts as solved by the share of its seeds that FET accepts."""
    by_file = jobs.groupby(["instance_sha256", "solver"]).total
    totals = by_file.mean().unstack()[[OURS, PEER]]
    solved = (by_file.count() / by_file.size()).unstack()[[OURS, PEER]]
    names = {key: str(path.relative_to(EXAMPLES)) for key, path in files.items()}
    rows = [[name, *figures(totals.loc[key])] for key, name in names.items()]
    sums = []
    for which in ("all", *HALVES):
        paths = files.values() if which == "all" else examples(which)
        if keys := [key for key, path in files.items() if path in paths]:
            sums += sums_of(which, totals.loc[keys], solved.loc[keys])
    only_fet = totals.index[totals[OURS].isna() & totals[PEER].notna()]
    above = totals.index[totals[OURS] > totals[PEER] + 0.001]
    return [
        format_table(["FET's total of soft conflicts", "ctt", "FET"], rows),
        "",
        format_table(["Files", "Figure", "ctt", "FET"], sums),
        "",
        *(f"Only FET solves {names[key]}" for key in only_fet),
        *(f"Above FET's conflicts on {names[key]}" for key in above),
    ]


def sums_of(which, totals, solved):
    both = totals.dropna()
    return [
        [which, f"solved, of {len(totals)}", *figures(solved.sum())],
        [which, "conflicts on those", *figures(totals.sum())],
        [which, f"conflicts on the {len(both)} that both solve", *figures(both.sum())],
    ]


def figures(values):
    return ["" if pandas.isna(each) else f"{round(each, 2):g}" for each in values]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", choices=["universities", "official", *HALVES])
    for name, default in {"seconds": 10, "seed": 0, "repeats": 1, "jobs": 1}.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--dir", type=Path, default=Path("mlruns"))
    parser.add_argument("--list", action="store_true")
    parser.add_argument("--only", default="", help="a regular expression for the paths to keep")
    options, overrides = parser.parse_known_args(arguments)
    paths = [path for path in examples(options.files) if re.search(options.only, str(path))]
    files = {sha256(path.read_bytes()): path for path in paths}
    if options.list:
        print(*files.values(), sep=",")
        return 0
    batches = jobs_of(OURS, files, options, overrides), jobs_of(PEER, files, options)
    jobs = judged(pandas.concat(batches), files, options.dir)
    faults = list(disagreements(jobs))
    print(*summary(jobs, files), *faults, sep="\n")
    return int(bool(faults))


if __name__ == "__main__":
    raise SystemExit(main())
