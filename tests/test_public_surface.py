"""The names that every later release keeps. Add to these lists; never take from them."""

import inspect
import json
import re
from dataclasses import fields, is_dataclass

import pytest

import ctt
import ctt_validator
from ctt.core.parameters import parameters_for
from ctt.experiments.config.compose import load_configs
from ctt.experiments.config.sources import Sources
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob, records
from tests.support import CAMPUS, DATA

SOLVED = DATA / "campus-solved.sol"
SHARED = "InputError Instance Lecture Report Timetable"
SHARED += " read_instance read_timetable validate write_timetable Change diff"
ARGUMENTS = {
    "solve": "instance formulation solver tuning parameters seconds iterations seed start pins"
    " fewest_moves move_cost max_moves partial threads fewest_gaps",
    "diff": "instance old new",
    "bound": "instance formulation seconds pins threads",
    "validate": "instance timetable formulation",
    "read_instance": "path as_is",
    "read_timetable": "path instance",
    "write_timetable": "path timetable instance since handout title date paper",
    "run": "overrides config_dir config_name settings",
    "load_results": "dir uri",
    "load_timetable": "run_id dir uri",
}
ATTRIBUTES = {
    "Result": "timetable report status feasible optimal violations cost components lower_bound"
    " reasons solver parameters configuration seed iterations seconds iteration_budget moved"
    " pinned interrupted curve changes moved_bound alternatives left_out left_out_bound"
    " obstacles",
    "Change": "course old new teachers curricula",
    "Alternative": "moved cost timetable",
    "LeftOut": "course duration teachers curricula reason",
    "Bound": "lower_bound reasons seconds pinned",
    "Report": "formulation feasible violations cost hard components details warnings verdict",
    "Instance": "name days timeslots periods lectures courses rooms curricula teachers"
    " daily_lectures warnings",
    "Timetable": "lectures starts",
    "Lecture": "course room day timeslot",
}
HANDOUT = "--handout --title --date --paper"
FLAGS = {
    "solve": "--formulation -o --output --solver --tuning --seconds --iterations --seed --start"
    " --pin --json --fewest-moves --move-cost --max-moves --partial --threads --fewest-gaps"
    f" --as-is {HANDOUT}",
    "check": "--json --as-is",
    "edit": "-o --output --port --host --no-browser --threads",
    "diff": f"--formulation -o --output --json --as-is {HANDOUT}",
    "validate": "--formulation --json --as-is",
    "show": f"--formulation -o --output --since --as-is {HANDOUT}",
    "bound": "--formulation --seconds --pin --json --threads --as-is",
    "run": "-m --multirun -cd --config-dir -cn --config-name -c --cfg --resolve --extend --dry-run"
    " --as-is",
    "compare": "--last --list --format -o --output --dir --uri --columns --plot --strict",
    "replay": "--instance --dir --uri --config-dir --config-name",
    "calibrate": "--program --json",
    "ui": "--dir --host --port",
    "tune": "-o --output -cd --config-dir -cn --config-name -c --cfg --resolve --dry-run --as-is",
    "features": "--json",
    "generate": "--lectures --occupation --shape --seed -o --output --planted",
    "fetch": "--from",
    "template": "",
    "calendar": "--from --to --timezone --skip --weekdays -o --output --times --effective --as-is",
}
OVERRIDES = """
    family=dds instances=[demo1] formulation=UD3 solver=staged solver.parameters.block_rate=0.5
    tuning=frace budget=itc2007 budget.seconds=9 budget.iterations=null budget.calibrate=false
    repeats=2 seed=3 jobs=1 executor=dask executor.address=tcp://host:1
    tracking.dir=d tracking.uri=http://host tracking.experiment=e
    tracking.name=n tracking.tags.key=value budget.per_machine=false family.instances=[demo1]
    solver.command=[] solver.function=null solver.timetables=null solver.grace=1 solver.timeout=9
    training=quick training.lectures=[9] training.occupations=[50] training.erlangen_lectures=[9]
    training.erlangen_occupations=[9] training.copies=2 training.configurations=3
    training.repeats=2 training.trees=2 training.iterations.paper=9 training.iterations.staged=9
    training.held_out=2 training.learner=paper training.significance=1 training.rounds=2
    training.seconds=1 training.lengths=[1,2]
    space=hammersley space.points=[] space.ranges.staged.block_rate=[0,1]
    solver.name=staged as_is=true training.trials=100
"""
PARAMETERS = {
    "paper": "start_temperature end_temperature accepted_ratio cooling_rate swap_rate hard_weight",
    "hybrid": "start_factor end_factor room_factor block_rate member_factor pilot_factor"
    " room_share_factor chain_length mends proof_factor placing_price improving_price price_rise"
    " price_fall soft_rise aiming_rate day_surcharge",
}
OPTIONS = {
    "family": "comp dds demo easyacademy erlangen test udine uumcas",
    "solver": "paper staged hybrid",
    "tuning": "fbt frace adhoc none",
    "budget": "paper itc2007 quick",
    "executor": "local dask slurm",
    "training": "paper quick scaled",
    "space": "hammersley paper departments",
    "experiment": "paper_comp paper_erlangen paper_formulations paper_novel tuning_paper"
    " tuning_paper_full results_formulations results_limit results_longer results_paper_solver"
    " results_short results_tuning",
}
SCORE = "instance formulation feasible violations cost components hard"
JSON_KEYS = {
    ("solve", CAMPUS, "--iterations", 1): f"{SCORE} solver seed iterations seconds lower_bound"
    " optimal status reasons remaining moved pinned configuration parameters output moved_bound"
    " changes alternatives left_out left_out_bound obstacles",
    ("validate", CAMPUS, SOLVED): f"{SCORE} warnings",
    ("bound", CAMPUS): "instance formulation lower_bound reasons seconds pinned",
    ("diff", CAMPUS, SOLVED, SOLVED): "instance moved changes old new",
}
COLUMNS = """
    instance instance_sha256 formulation solver tuning configuration seed status feasible cost
    violations lower_bound optimal iterations seconds cpu_seconds fault note budget
    budget.iterations budget.seconds batch batch_id run_id
"""


def test_exports():
    assert set(ctt.__all__) >= {*SHARED.split(), "solve", "bound", "Result", "Bound"}
    assert set(ctt.__all__) >= {"run", "load_results", "load_timetable", "Alternative", "LeftOut"}
    assert set(ctt_validator.__all__) >= {*SHARED.split(), "Course", "Curriculum", "Room"}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments(name):
    kept = ARGUMENTS[name].split()
    assert list(inspect.signature(getattr(ctt, name)).parameters)[: len(kept)] == kept


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_attributes(name):
    kind = getattr(ctt, name)
    declared = [field.name for field in fields(kind)] if is_dataclass(kind) else []
    assert {*dir(kind), *declared} >= set(ATTRIBUTES[name].split())


@pytest.mark.parametrize("command", FLAGS)
def test_help_lists_the_flags(command, ctt_command, capsys):
    with pytest.raises(SystemExit, match="0"):
        ctt_command(command, "--help")
    options = capsys.readouterr().out.partition("\noptions:")[2]
    assert set(re.findall(r"-[\w-]+", options)) >= set(FLAGS[command].split())


def test_keys_of_slurm_and_of_spaces():
    keys = "executor=slurm executor.workers=2 executor.time=10 executor.partition=p"
    keys += " executor.account=a executor.memory=1GB executor.interface=lo training.hours=1"
    keys += " space.forbidden=[] space.starts=[] solver.version=null"
    (config,) = load_configs(keys.split(), multirun=False)
    assert (config.executor.workers, config.training.hours) == (2, 1)


def test_configuration_keys():
    (config,) = load_configs(OVERRIDES.split(), multirun=False)
    assert (config.training.trees, config.budget.seconds, config.tracking.dir) == (2, 9, "d")


@pytest.mark.parametrize("group", OPTIONS)
def test_configuration_options(group):
    assert set(Sources().options(group)) >= set(OPTIONS[group].split())


@pytest.mark.parametrize("solver", PARAMETERS)
def test_parameters(solver):
    assert vars(parameters_for(solver)).keys() >= set(PARAMETERS[solver].split())


@pytest.mark.parametrize("command", JSON_KEYS, ids=lambda command: command[0])
def test_json_keys(command, ctt_command):
    printed = json.loads(ctt_command(*command, "--json").out)
    assert printed.keys() >= set(JSON_KEYS[command].split())


def test_columns_of_results():
    job = LoggedJob(Row("", "UD2", "paper", 0, "failed"), {})
    (record,) = records(LoggedBatch("", {}, True, [job]))
    assert record.keys() >= set(COLUMNS.split())
