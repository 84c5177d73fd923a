"""The tuning pipeline: instances and a race, and for `fbt` a learner and its assessment."""

import math
import random
from dataclasses import replace
from typing import Any

from ctt.catalog.locate import InstanceFile
from ctt.core.budget import Budget
from ctt.experiments.config.schema import Config
from ctt.experiments.trials.screening import screen
from ctt.experiments.trials.sizes import LEARNED, SCREENED, Sizes
from ctt.experiments.trials.staleness import definition_of
from ctt.experiments.trials.trials import TimeAllowance, TrialAllowance, Trials
from ctt.tuning import learning, regret
from ctt.tuning.allowance import Allowance
from ctt.tuning.assessment import assess
from ctt.tuning.bench import Bench, Case, case_of
from ctt.tuning.budgeted import BudgetedRacing
from ctt.tuning.configuration import DEFAULTS, INPUTS
from ctt.tuning.doubts import doubts
from ctt.tuning.iterated import iterated_race
from ctt.tuning.race import Race
from ctt.tuning.result import Tuning
from ctt.tuning.rules import Rules, leaves
from ctt.tuning.training_set import Cell
from ctt_validator.errors import InputError, counted

_SEED_SHIFT = 10**9  # trials keep clear of the seeds that batches report, and below 2**31


class Tuner:
    """Without `files` it generates its instances."""

    def __init__(self, config: Config, files: list[InstanceFile], trials: Trials) -> None:
        self._mode, self._training, self._trials = config.tuning.name, config.training, trials
        first_seed = (config.seed + _SEED_SHIFT) % (2 * _SEED_SHIFT)
        self._settings = replace(config.settings(), seed=first_seed)
        self._rng = random.Random(config.seed)
        self._report: dict[str, Any] = {}
        self._definition = definition_of(config)
        self.sizes = sizes = Sizes(config, files, trials.workers)
        self._bench = Bench(sizes.space, lambda batch: trials.outcomes(batch, self._settings))
        self._bench.configurations = sizes.space.first(sizes.configurations)
        self._learner = sizes.learner
        self.cases = self._cases_of(sizes.files)
        self._allowance: Allowance | None = None
        if hours := self._training.hours:
            self._allowance = TimeAllowance(trials, hours, sizes.trial_seconds)
        elif most := self._training.trials:
            self._allowance = TrialAllowance(trials, most)

    def tune(self) -> Tuning:
        if not self.sizes.files:
            self._generate()
        if self._learner and self._allowance and self._training.hours:
            self._fit_to_the_clock(self._allowance)
        model = self._learn() if self._learner else {}
        cases = self._rng.sample(self.cases, len(self.cases))
        survivors, remaining = self._race(cases, 0.5 if isinstance(model.get("rules"), list) else 1)
        self._report.setdefault("races", self.sizes.rounds)
        self._report |= {"survivors": survivors, "remaining": remaining}
        if not self._learner:  # a learner's choice is assessed on new instances instead
            self._report["doubts"] = doubts(
                self._bench.space, self._bench.configurations, survivors
            )
        if "rules" in model:
            model["rules"] = self._raced(model["rules"], cases)
        tuning = Tuning(
            solver=self._settings.tuned_as,
            mode=self._mode,
            formulation=self._settings.formulation,
            iterations=self._settings.budget.iterations,
            seconds=self._settings.budget.seconds,
            first_seed=self._settings.seed,
            instances=[file.sha256 for file in self.sizes.files],
            winner=survivors[0],
            configurations=self._bench.configurations,
            report=self._report,
            definition=self._definition,
            **model,
        )
        if self._learner:
            tuning = self._assessed(tuning)
        self._report |= {"trials": len(self._trials.done), "budget": self._training.budget}
        return tuning

    def _cases_of(self, files: list[InstanceFile]) -> list[Case]:
        return [case_of(file, self._settings.budget) for file in files]

    def _fit_to_the_clock(self, allowance: Allowance) -> None:
        """Screening has shown how long a trial takes. Given files are timed here instead."""
        sizes, bench = self.sizes, self._bench
        if sizes.files:
            name = next(iter(bench.configurations))
            bench.outcomes([(case, name, 0) for case in self.cases[:: len(self.cases) // 4 + 1]])
        sizes.fit(allowance.trials_until(1))
        self.cases = self._cases_of(sizes.files) or self.cases
        bench.configurations = sizes.space.first(sizes.configurations)

    def _generate(self) -> None:
        print("Generating and screening the training set", flush=True)
        self.cases, discarded = self._screened(self.sizes.cells, SCREENED)
        columns = {name: [case.inputs[name] for case in self.cases] for name in INPUTS}
        self._report |= {
            "instances": len(self.cases),
            "discarded": discarded,
            "feature_ranges": {k: [round(min(v), 2), round(max(v), 2)] for k, v in columns.items()},
        }

    def _screened(
        self, cells: list[Cell], end: float, reserved: int = 0
    ) -> tuple[list[Case], dict[str, int]]:
        def affords(trials: int) -> bool:
            return not self._allowance or trials + reserved <= self._allowance.trials_until(end)

        cases, discarded = screen(cells, self._settings, self._budget_of, self._trials, affords)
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
        if self._allowance:
            trials = max(2, self._allowance.trials_until(LEARNED) // len(self.cases))
        forecast = regret.explore(bench, self.cases, trials, rounds, self._rng)
        if not bench.space.listed:
            bench.configurations = bench.space.first(1)  # the defaults and the starts
        bench.name(regret.best_point(forecast))
        return {"rules": regret.grow_rules(forecast, self.cases, bench.name)}

    def _raced(self, rules: Rules, cases: list[Case]) -> Rules:
        parts = iter(range(len(list(leaves(rules))), 0, -1))
        return regret.raced(rules, cases, lambda own: self._race(own, 1 / next(parts)).survivors[0])

    def _race(self, cases: list[Case], share: float) -> Race:
        """Every instance gets a seed before any gets the next.

        Under a budget, the race may take this share of what is left for racing.
        """
        bench, allowance, steps = self._bench, self._allowance, 0

        def evaluate(block: int, names: list[str]) -> list[float]:
            nonlocal steps
            repeat, case = block // len(cases), cases[block % len(cases)]
            steps += 1
            print(f"[race {steps}] {len(names)} left, on {case.file.name}", flush=True)
            return [each.score for each in bench.outcomes([(case, n, repeat) for n in names])]

        if not allowance:
            blocks = list(range(self.sizes.blocks(len(cases))))
            return iterated_race(bench, blocks, evaluate, self.sizes.rounds, self._rng)
        racing = BudgetedRacing(bench, evaluate, allowance, self._rng)
        if self.sizes.is_one_race:
            left = max(1, allowance.trials_until(1))
            share *= max(0, 1 - self.sizes.to_screen_and_assess / left)
            return racing.race(
                list(bench.configurations), allowance.spent + share * (1 - allowance.spent)
            )
        found = racing.run()
        self._report["races"] = racing.races
        return found

    def _assessed(self, tuning: Tuning) -> Tuning:
        """Keep only what gains on instances and seeds that had no part in choosing it."""
        print("Assessing the choice on new instances", flush=True)
        if not (cases := self._cases_of(self.sizes.held_out_files)):
            cells = self._training.held_out_cells(self.sizes.held_out)
            cases, _ = self._screened(cells, 1, self.sizes.to_assess)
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
