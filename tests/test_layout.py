"""Imports run one way, and a wheel holds what a checkout does."""

import ast
import subprocess
import sys
import zipfile
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
LAYERS = [  # each may import from those after it
    {"__main__"},
    {"cli"},
    {"editor"},
    {"__init__"},
    {"experiments"},
    {"experiments.batch"},
    {"experiments.trials"},
    {"experiments.analysis"},
    {"experiments.tracking"},
    {"experiments.execution"},
    {"experiments.config"},
    {"api"},
    {"tuning"},
    {"solvers"},
    {"catalog"},
    {"department"},
    {"report"},
    {"search", "exact"},
    {"core"},
    {"ctt_validator"},
]


def import_graph():
    """Each module of ours, and the modules of ours that it imports."""
    paths = {
        ".".join(path.relative_to(top).with_suffix("").parts).removesuffix(".__init__"): path
        for top in (ROOT / "src", ROOT / "validator")
        for path in top.rglob("*.py")
    }
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph[module] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, path
                names = (f"{node.module}.{alias.name}" for alias in node.names)
                graph[module] |= {name if name in paths else node.module for name in names}
    return {module: imported & paths.keys() for module, imported in graph.items()}


def test_imports_run_down_the_layers():
    depth = {name: index for index, names in enumerate(LAYERS) for name in names}

    def part(module):
        package, *names = module.split(".")
        if package != "ctt":
            return package
        candidates = ".".join(names[:2]), ".".join(names[:1]) or "__init__"
        return next(name for name in candidates if name in depth)

    for module, imported in import_graph().items():
        for other in imported:
            is_below = depth[part(other)] > depth[part(module)]
            assert is_below or part(other) == part(module), (module, other)


def test_imports_have_no_cycle():
    graph = import_graph()
    assert len(list(TopologicalSorter(graph).static_order())) == len(graph)


def test_a_wheel_carries_its_data_and_no_public_instance(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        instances = [Path(name) for name in wheel.namelist() if name.endswith(".ectt")]
        wheel.extractall(tmp_path)
    assert {path.parent.name for path in instances} == {"demo"}
    script = (
        "from ctt.experiments.config import compose as config, sources;"
        "from ctt.tuning.stored import load_tuning;"
        "load_tuning('fbt', 'hybrid'); print(sources.DATA, config.load_configs([], False)[0].seed)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert printed == f"{tmp_path.resolve() / 'ctt' / '_data'} 0\n"
