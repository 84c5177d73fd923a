"""The paper's tuning pipeline: candidates, instances, a race, and for `fbt` the forests."""

import math
import random
from dataclasses import replace
from itertools import product
from statistics import fmean
from typing import Any

import numpy as np

from ctt.catalog.features import Features, features_of
from ctt.catalog.locate import InstanceFile
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.estimate import OVERHEAD, duration, rough_seconds
from ctt.experiments.execution.jobs import Job
from ctt.experiments.trials.plan import candidates
from ctt.experiments.trials.screening import screen
from ctt.experiments.trials.trials import Trials
from ctt.tuning import learning
from ctt.tuning.race import race
from ctt.tuning.result import Tuning
from ctt_validator.errors import InputError, counted

_LEAST_BLOCKS = 18  # of a race; few instances are run with more seeds


class Tuner:
    """`files` are those of an ad hoc race. The other modes generate theirs."""

    def __init__(self, config: Config, files: list[InstanceFile], trials: Trials) -> None:
        self.files = files
        self._config = config
        self._trials = trials
        self._settings = config.settings()
        self._candidates = candidates(config)
        self._report: dict[str, Any] = {"formulation": self._settings.formulation}

    def plan(self, workers: int) -> str:
        mode, settings = self._config.tuning.name, self._settings
        instances = len(self.files or self._config.training.cells())
        seeds = self._config.training.repeats if mode == "fbt" else len(self._seeds(instances))
        trial = fmean([rough_seconds(settings, f) for f in self.files] or [rough_seconds(settings)])
        seconds = len(self._candidates) * instances * seeds * (trial + OVERHEAD) / workers
        return (
            f"Tuning {settings.solver} ({mode}): {len(self._candidates)} configurations, "
            f"{counted(instances, 'instance')}, {counted(seeds, 'seed')}, "
            f"{settings.budget} a trial, {workers} at a time. "
            f"{'About' if mode == 'fbt' else 'Up to about'} {duration(seconds)}."
        )

    def tune(self) -> Tuning:
        mode = self._config.tuning.name
        if mode != "adhoc":
            self._generate()
        forests = self._learn() if mode == "fbt" else {}
        return Tuning(
            solver=self._settings.solver,
            mode=mode,
            iterations=self._settings.budget.iterations,
            instances=[file.sha256 for file in self.files] if mode == "adhoc" else [],
            winner=self._race(),
            configurations=self._candidates,
            report=self._report,
            forests=forests,
        )

    def _generate(self) -> None:
        print("Generating and screening the training set", flush=True)
        cells = self._config.training.cells()
        self.files, discarded = screen(cells, self._settings, self._trials)
        if not self.files:
            reasons = ", ".join(discarded)
            raise InputError(f"screening discarded every instance ({reasons}); try larger ones")
        columns = zip(*(features_of(file.instance) for file in self.files), strict=True)
        self._report["instances"] = len(self.files)
        self._report["discarded"] = dict(discarded)
        self._report["feature_ranges"] = {
            name: [round(min(column), 2), round(max(column), 2)]
            for name, column in zip(Features._fields, columns, strict=True)
        }

    def _race(self) -> str:
        """Every instance gets a seed before any gets the next."""
        files = random.Random(self._settings.seed).sample(self.files, len(self.files))
        blocks = list(product(self._seeds(len(files)), files))

        def evaluate(block: tuple[int, InstanceFile], names: list[str]) -> list[float]:
            seed, file = block
            jobs = [self._job(file, name, seed) for name in names]
            if any(job.key not in self._trials.done for job in jobs):
                place = f"{blocks.index(block) + 1}/{len(blocks)}"
                print(f"[race {place}] {len(names)} left, on {file.name}", flush=True)
            return self._trials.scores(jobs)

        survivors, remaining = race(list(self._candidates), blocks, evaluate)
        self._report |= {"survivors": survivors, "remaining": remaining}
        return survivors[0]

    def _learn(self) -> dict[str, Any]:
        names, training, seed = list(self._candidates), self._config.training, self._settings.seed
        seeds = range(seed, seed + training.repeats)
        print(f"Trying every configuration on {counted(len(self.files), 'instance')}", flush=True)
        jobs = [self._job(*trial) for trial in product(self.files, names, seeds)]
        scores = np.reshape(self._trials.scores(jobs), (len(self.files), len(names), len(seeds)))
        sensitive = [row for row, own in enumerate(scores) if learning.is_sensitive(own)]
        self._report["sensitive_instances"] = len(sensitive)
        if len(sensitive) < 2:  # nothing to learn from, so the race's winner stands
            return {}
        print("Growing and cross-validating the forests", flush=True)
        good = np.array([learning.good_configurations(scores[row]) for row in sensitive])
        predictors = np.array([features_of(self.files[r].instance).predictors for r in sensitive])
        model = learning.train(names, predictors, good, training.trees, seed)
        accuracy = learning.cross_validate(names, predictors, good, training.trees, seed)
        self._report |= {
            "good_shares": dict(zip(names, good.mean(axis=0).round(3).tolist(), strict=True)),
            "accuracy": accuracy.forests,
            "majority_accuracy": accuracy.majority_rule,
            "importances": model.importances,
        }
        return model.forests

    def _seeds(self, instances: int) -> range:
        count = max(self._config.training.repeats, math.ceil(_LEAST_BLOCKS / instances))
        return range(self._settings.seed, self._settings.seed + count)

    def _job(self, file: InstanceFile, name: str, seed: int) -> Job:
        settings = self._settings.with_parameters(self._candidates[name])
        return Job(file, replace(settings, seed=seed, configuration=name))
