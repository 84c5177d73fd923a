"""The tuning pipeline: instances and a race, and for `fbt` a learner and its assessment."""

import math
import random
from dataclasses import replace
from itertools import product
from statistics import fmean
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.core.budget import Budget
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.estimate import OVERHEAD, duration, rough_seconds
from ctt.experiments.trials.plan import space_of
from ctt.experiments.trials.screening import screen
from ctt.experiments.trials.trials import Trials
from ctt.tuning import learning, regret
from ctt.tuning.assessment import assess
from ctt.tuning.bench import Bench, Case, case_of
from ctt.tuning.configuration import DEFAULTS, INPUTS
from ctt.tuning.iterated import iterated_race, race_lengths
from ctt.tuning.race import Race
from ctt.tuning.result import Tuning
from ctt.tuning.training_set import Cell
from ctt_validator.errors import InputError, counted

_LEAST_BLOCKS = 18  # of a race; few instances are run with more seeds
_SEED_SHIFT = 10**9  # trials keep clear of the seeds that batches report, and below 2**31


class Tuner:
    """`files` are those of an ad hoc race. The other modes generate theirs."""

    def __init__(self, config: Config, files: list[InstanceFile], trials: Trials) -> None:
        self._mode, self._training, self._trials = config.tuning.name, config.training, trials
        first_seed = (config.seed + _SEED_SHIFT) % (2 * _SEED_SHIFT)
        self._settings = replace(config.settings(), seed=first_seed)
        self._rng = random.Random(config.seed)
        self._report: dict[str, Any] = {}
        space = space_of(config)
        self._bench = Bench(space, lambda batch: trials.outcomes(batch, self._settings))
        self._bench.configurations = space.first(self._training.configurations)
        self._learner = self._training.learner if self._mode == "fbt" else None
        self._rounds = 1 if space.listed or self._learner else self._training.rounds
        self.cases = [case_of(file, self._settings.budget) for file in files]

    def plan(self, workers: int) -> str:
        settings, training = self._settings, self._training
        size, instances = len(self._bench.configurations), len(self.cases or training.cells())
        trials = 0 if self.cases else instances  # for screening
        races = 1
        if self._learner == "regret":
            size, trials = regret.MOST_RIVALS, trials + training.configurations * instances
            races = 3  # as a rule, two leaves have their own
        trials += races * size * sum(race_lengths(self._blocks(instances), self._rounds))
        if self._learner:
            trials += (size + 5) * training.held_out  # one to screen, and four to measure
        lengths = [1.0] if self.cases else training.lengths
        files: list[InstanceFile | None] = [case.file for case in self.cases]
        each = fmean(lengths) * fmean(rough_seconds(settings, file) for file in files or [None])
        longer = f" times {min(lengths):g} to {max(lengths):g}" if set(lengths) != {1} else ""
        return (
            f"Tuning {settings.solver} ({self._mode}) on {counted(instances, 'instance')}: "
            f"up to {trials:,} trials of {settings.budget}{longer}, {workers} at a time. "
            f"Up to about {duration(trials * (each + OVERHEAD) / workers)}."
        )

    def tune(self) -> Tuning:
        if self._mode != "adhoc":
            self._generate()
        model = self._learn() if self._learner else {}
        cases = self._rng.sample(self.cases, len(self.cases))
        survivors, remaining = self._race(cases)
        self._report |= {"races": self._rounds, "survivors": survivors, "remaining": remaining}
        if "rules" in model:
            model["rules"] = regret.raced(
                model["rules"], cases, lambda own: self._race(own).survivors[0]
            )
        tuning = Tuning(
            solver=self._settings.tuned_as,
            mode=self._mode,
            formulation=self._settings.formulation,
            iterations=self._settings.budget.iterations,
            seconds=self._settings.budget.seconds,
            first_seed=self._settings.seed,
            instances=[case.file.sha256 for case in self.cases] if self._mode == "adhoc" else [],
            winner=survivors[0],
            configurations=self._bench.configurations,
            report=self._report,
            **model,
        )
        return self._assessed(tuning) if self._learner else tuning

    def _generate(self) -> None:
        print("Generating and screening the training set", flush=True)
        self.cases, discarded = self._screened(self._training.cells())
        columns = {name: [case.inputs[name] for case in self.cases] for name in INPUTS}
        self._report |= {
            "instances": len(self.cases),
            "discarded": discarded,
            "feature_ranges": {k: [round(min(v), 2), round(max(v), 2)] for k, v in columns.items()},
        }

    def _screened(self, cells: list[Cell]) -> tuple[list[Case], dict[str, int]]:
        cases, discarded = screen(cells, self._settings, self._budget_of, self._trials)
        if not cases:
            reasons = ", ".join(discarded)
            raise InputError(f"screening discarded every instance ({reasons}); try larger ones")
        return cases, dict(discarded)

    def _budget_of(self, cell: Cell) -> Budget:
        budget, lengths = self._settings.budget, self._training.lengths
        length = lengths[cell.number % len(lengths)]
        if budget.iterations:
            return Budget(math.ceil(length * budget.iterations))
        return (
            Budget(None, length * (budget.seconds or 0), budget.calibrate)
            if length != 1
            else budget
        )

    def _learn(self) -> dict[str, Any]:
        """The rules or the forests. Rules bring their own configurations to the race."""
        bench, training = self._bench, self._training
        print(f"Trying configurations on {counted(len(self.cases), 'instance')}", flush=True)
        if self._learner == "paper":
            seed = self._rng.getrandbits(32)
            forests, report = learning.learn(
                bench, self.cases, training.repeats, training.trees, seed
            )
            self._report |= report
            return {"forests": forests}
        trials, rounds = training.configurations, training.rounds
        forecast = regret.explore(bench, self.cases, trials, rounds, self._rng)
        if not bench.space.listed:
            bench.configurations = {DEFAULTS: bench.configurations[DEFAULTS]}
        bench.name(regret.best_point(forecast))
        return {"rules": regret.grow_rules(forecast, self.cases, bench.name)}

    def _race(self, cases: list[Case]) -> Race:
        """Every instance gets a seed before any gets the next."""
        count = self._blocks(len(cases))
        blocks = list(product(range(math.ceil(count / len(cases))), cases))[:count]
        steps = 0

        def evaluate(block: tuple[int, Case], names: list[str]) -> list[float]:
            nonlocal steps
            repeat, case = block
            steps += 1
            print(f"[race {steps}] {len(names)} left, on {case.file.name}", flush=True)
            return [each.score for each in self._bench.outcomes([(case, n, repeat) for n in names])]

        return iterated_race(self._bench, blocks, evaluate, self._rounds, self._rng)

    def _blocks(self, instances: int) -> int:
        """The rules' few configurations need only a short race."""
        if self._learner == "regret":
            return max(_LEAST_BLOCKS, self._training.held_out)
        return instances * max(self._training.repeats, math.ceil(_LEAST_BLOCKS / instances))

    def _assessed(self, tuning: Tuning) -> Tuning:
        """Keep only what gains on instances and seeds that had no part in choosing it."""
        print("Assessing the choice on new instances", flush=True)
        cases, _ = self._screened(self._training.held_out_cells())
        self.cases += cases
        figures, choice_p, winner_p = assess(self._bench, cases, tuning.winner, tuning.choose)
        level = self._training.significance
        kept = "choice" if choice_p <= level else "single_best" if winner_p <= level else "defaults"
        self._report |= {"held_out": len(cases), "assessment": figures, "kept": kept}
        self._report |= {"choice_p": choice_p, "winner_p": winner_p}
        if kept == "choice":
            return tuning
        winner = tuning.winner if kept == "single_best" else DEFAULTS
        return replace(tuning, winner=winner, rules=None, forests={})
