"""How large a tuning is: from the training's keys, or from one budget in trials or hours."""

import math
from statistics import fmean
from typing import TypeVar

from ctt.catalog.locate import InstanceFile
from ctt.experiments.config.schema import Config
from ctt.experiments.execution.estimate import duration, job_seconds
from ctt.experiments.trials.plan import space_of
from ctt.tuning.budgeted import newcomers_for, races_for
from ctt.tuning.iterated import race_lengths
from ctt.tuning.race import FIRST_TEST
from ctt.tuning.regret import MOST_RIVALS
from ctt_validator.errors import InputError, counted

_LEAST_BLOCKS = 18  # of a race; few instances are run with more seeds
_LEAST_TRIALS = {"adhoc": 20, "frace": 40, "fbt": 200}
_TRIALS_AN_INSTANCE = 25  # so that screening takes little of a budget
# The shares of a budget that are spent by the end of screening and of learning.
SCREENED, LEARNED = 0.1, 0.5
_ASSESSING = 0.25  # at most
_TO_ASSESS, _TO_SCREEN = 4, 2  # trials on a held-out instance, beside one of each rival
_FILES_FOR_EACH_HELD_OUT = 4

T = TypeVar("T")


class Sizes:
    """The numbers of instances, configurations and trials of a tuning.

    Without `files` the instances are generated. A learner holds some out, to assess its result.
    """

    def __init__(self, config: Config, files: list[InstanceFile], workers: int) -> None:
        self._config, self._workers = config, workers
        self._training = training = config.training
        self.space = space_of(config)
        self.learner = training.learner if config.tuning.name == "fbt" else None
        self.is_one_race = bool(self.space.listed or self.learner)
        self.cells = [] if files else training.cells()
        self.configurations, self.held_out = training.configurations, training.held_out
        self.files = files
        self.held_out_files: list[InstanceFile] = []
        if files and self.learner:
            self._hold_out_files()
        self._lengths = [1.0] if files else training.lengths
        each = [job_seconds(config.settings(), file) for file in files]
        self.trial_seconds = fmean(self._lengths) * fmean(each or [job_seconds(config.settings())])
        self.budget = training.trials  # for hours, an estimate
        if training.hours:
            self.budget = int(3600 * training.hours * workers / self.trial_seconds)
        if self.budget is not None:
            self._check(self.budget)
            self.fit(self.budget)

    @property
    def rounds(self) -> int:
        if self.is_one_race:
            return 1
        return (
            races_for(self.budget, len(self.space.axes)) if self.budget else self._training.rounds
        )

    @property
    def rivals(self) -> int:
        """The most configurations that a race starts with."""
        if self.learner == "regret" and not self.space.listed:
            return MOST_RIVALS + len(self.space.starts)
        if self.budget and not self.is_one_race:
            return len(self.space.first(max(2, newcomers_for(self.budget // self.rounds, 0))))
        return len(self.space.first(self.configurations))

    @property
    def to_assess(self) -> int:
        """The trials that the assessment of `fbt` needs, once its instances are screened."""
        return self.held_out * (self.rivals + _TO_ASSESS) if self.learner else 0

    @property
    def to_screen_and_assess(self) -> int:
        screened = self.held_out if self.learner and self.cells else 0
        return self.to_assess + _TO_SCREEN * screened

    @property
    def trials(self) -> int:
        """The most trials that the tuning will run."""
        if self.budget:
            return self.budget
        instances = len(self.files or self.cells)
        learning = self.configurations * instances if self.learner == "regret" else 0
        races = 3 if self.learner == "regret" else 1  # as a rule, two leaves have their own
        racing = races * self.rivals * sum(race_lengths(self.blocks(instances), self.rounds))
        return len(self.cells) + learning + racing + self.to_screen_and_assess

    @property
    def seconds(self) -> float:
        return self.trials * self.trial_seconds / self._workers

    def blocks(self, instances: int) -> int:
        """The blocks of a race without a budget.

        The few configurations of rules need only a few.
        """
        if self.learner == "regret":
            return max(_LEAST_BLOCKS, self.held_out)
        return instances * max(self._training.repeats, math.ceil(_LEAST_BLOCKS / instances))

    def __str__(self) -> str:
        settings, hours, lengths = self._config.settings(), self._training.hours, self._lengths
        longer = f" times {min(lengths):g} to {max(lengths):g}" if set(lengths) != {1} else ""
        instances = counted(len(self.files or self.cells), "instance")
        return (
            f"Tuning {settings.solver} ({self._config.tuning.name}) on {instances}: "
            f"{'about' if hours else 'up to'} {self.trials:,} trials of {settings.budget}{longer}, "
            f"{self._workers} at a time. Up to about "
            f"{duration(3600 * hours if hours else self.seconds)}."
        )

    def _hold_out_files(self) -> None:
        """Set some files aside for the assessment, evenly from the smallest to the largest."""
        if len(self.files) < 2 * _FILES_FOR_EACH_HELD_OUT:
            raise InputError(
                f"tuning=fbt needs at least {2 * _FILES_FOR_EACH_HELD_OUT} instances to learn "
                f"and assess its rules, not {len(self.files)}; tuning=adhoc races on any number"
            )
        by_size = sorted(self.files, key=lambda file: (file.instance.lectures, file.sha256))
        self.held_out = min(self.held_out, len(by_size) // _FILES_FOR_EACH_HELD_OUT)
        self.held_out_files = _spread(by_size, self.held_out)
        hashes = {file.sha256 for file in self.held_out_files}  # a copy would give the answer away
        self.files = [file for file in by_size if file.sha256 not in hashes]
        if not self.files:
            raise InputError("tuning=fbt needs instances that differ, but these are copies")

    def _check(self, budget: int) -> None:
        given = len(self.space.first(1))
        least = max(
            _LEAST_TRIALS[self._config.tuning.name], FIRST_TEST * given * (8 if self.learner else 1)
        )
        if budget < least:
            hours = self._training.hours
            asked = (
                f"training.hours={hours:g} allows about {budget}" if hours else f"it has {budget}"
            )
            raise InputError(f"this tuning needs at least {least} trials, but {asked}")

    def fit(self, budget: int) -> None:
        """Shrink the training and the assessment to what so many trials can pay for."""
        instances = budget // _TRIALS_AN_INSTANCE
        if self.learner == "paper":
            runs = int(budget * (LEARNED - SCREENED)) // self._training.repeats
            self.configurations = max(2, min(self.configurations, math.isqrt(max(0, runs))))
            instances = min(instances, runs // self.rivals)
        if self.learner:
            each = self.rivals + _TO_ASSESS + _TO_SCREEN
            self.held_out = max(2, min(self.held_out, int(budget * _ASSESSING) // each))
            self.held_out_files = _spread(self.held_out_files, self.held_out)
            self.files = _spread(self.files, max(2, instances))
        self.cells = _spread(self.cells, max(2, instances))


def _spread(items: list[T], count: int) -> list[T]:
    if count >= len(items):
        return items
    return [items[(2 * index + 1) * len(items) // (2 * count)] for index in range(count)]
