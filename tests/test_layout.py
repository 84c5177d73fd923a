"""Imports run one way, and a wheel holds what a checkout does."""

import ast
import subprocess
import sys
import zipfile
from pathlib import Path

import ctt

ROOT = Path(__file__).parent.parent
LAYERS = [  # each may import from those after it
    {"__main__"},
    {"cli"},
    {"batch"},
    {"training"},
    {"tracking"},
    {"execution"},
    {"config"},
    {"__init__"},
    {"api"},
    {"tuning"},
    {"catalog", "report"},
    {"solving", "bounding"},
    {"solvers"},
    {"search", "exact"},
    {"settings", "result"},
    {"budget", "clock", "features", "parameters", "paths", "seating", "task"},
]


def test_imports_run_one_way():
    layer = {name: index for index, names in enumerate(LAYERS) for name in names}
    for path in (ROOT / "src" / "ctt").rglob("*.py"):
        importer = path.relative_to(ROOT / "src" / "ctt").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("ctt."):
                imported = node.module.split(".")[1]
                assert imported == importer or layer[imported] > layer[importer], (path, imported)


def test_the_public_names():
    assert set(ctt.__all__) >= {
        *("read_instance", "read_timetable", "write_timetable", "solve", "validate", "bound"),
        *("Bound", "InputError", "Instance", "Lecture", "Report", "Result", "Timetable"),
    }


def test_a_wheel_carries_its_data_and_no_public_instance(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        instances = [Path(name) for name in wheel.namelist() if name.endswith(".ectt")]
        wheel.extractall(tmp_path)
    assert {path.parent.name for path in instances} == {"demo"}
    script = (
        "from ctt.config import compose as config; from ctt.tuning.stored import load_tuning;"
        "load_tuning('fbt', 'hybrid'); print(config.DATA, config.load_configs([], False)[0].seed)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed == f"{tmp_path.resolve() / 'ctt' / '_data'} 0\n"
