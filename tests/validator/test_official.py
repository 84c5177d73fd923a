import re
import subprocess
import sys

import pytest

from ctt_validator.official import main
from tests.support import CAMPUS, DATA, ODD, PUBLIC

# What the official validators print for the public instances, if it lies beside them.
PUBLIC_CASES = sorted((PUBLIC.parent / "validator-cases").glob("*.expected"))


def expected_outputs(path):
    _, *parts = re.split(r"^== (\S+)\n", path.read_text(), flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("case", sorted(DATA.glob("*.expected")), ids=lambda path: path.stem)
def test_whole_output_is_the_official_one(case, capsys):
    for formulation, expected in expected_outputs(case).items():
        assert main([formulation, str(CAMPUS), str(case.with_suffix(".sol"))]) == 0
        assert capsys.readouterr().out.lstrip("\n") == expected.lstrip("\n")


@pytest.mark.parametrize("case", PUBLIC_CASES, ids=lambda path: path.stem)
def test_totals_are_the_official_ones_on_public_instances(case, capsys):
    name = case.stem.rpartition("-")[0]
    instance = next(PUBLIC.glob(f"*/{name}.ectt"), CAMPUS)
    for formulation, expected in expected_outputs(case).items():
        first = [] if formulation == "ITC-2007" else [formulation]
        main([*first, str(instance), str(case.with_suffix(".sol"))])
        assert capsys.readouterr().out.endswith(expected.lstrip("\n"))


def test_two_arguments_use_the_competitions_names(capsys):
    assert main([str(CAMPUS), str(DATA / "campus-ragged.sol")]) == 0
    out, err = capsys.readouterr()
    assert "Cost of CurriculumCompactness (soft) : 16\n" in out
    assert out.endswith("There are 5 warnings!\nSummary: Violations = 20, Total Cost = 293\n")
    assert "line 22: unknown course 'nosuch'" in err


@pytest.mark.parametrize(
    "arguments",
    [[], ["UD9", CAMPUS, DATA / "campus-solved.sol"], [ODD / "truncated.ectt", CAMPUS]],
)
def test_bad_input_exits_with_2(arguments, capsys):
    assert main(list(map(str, arguments))) == 2
    assert capsys.readouterr().err.startswith("ctt-validator: error: ")


def test_needs_only_the_standard_library():
    command = [sys.executable, "-S", "-m", "ctt_validator", CAMPUS, DATA / "campus-solved.sol"]
    done = subprocess.run(
        command, cwd=DATA.parents[1] / "validator", capture_output=True, text=True
    )
    assert "Summary: Total Cost" in done.stdout
