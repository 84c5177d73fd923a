"""What both a batch's run and a tuning run record of their origin."""

import json
import time
from dataclasses import asdict

from ctt.core.settings import Settings
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.versions import versions
from ctt.experiments.tracking.store import Run


def settings_params(settings: Settings) -> dict[str, object]:
    names = ("formulation", "solver", "tuning", "configuration", "seed")
    return {
        **{name: getattr(settings, name) for name in names},
        **{f"budget.{name}": value for name, value in asdict(settings.budget).items()},
        **versions(),
    }


def config_json(config: Config) -> str:
    return json.dumps(asdict(config), indent=2)


def run_stamp(run: Run) -> str:
    """Names a run's files, which then sort by age."""
    started = time.localtime(run.info.start_time / 1000)
    return f"{time.strftime('%Y%m%d-%H%M%S', started)}-{run.info.run_id[:8]}"
