"""Batches laid beside each other: what to call each, and its runs on each instance."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from ctt.catalog.reference import reference_for
from ctt.core.parameters import SOLVERS, parameters_for
from ctt.experiments.execution.compliance import TOLERANCE, tally
from ctt.experiments.execution.rows import Row
from ctt.experiments.tracking.records import LoggedBatch, LoggedJob, typed
from ctt.solvers.own.version import version_change
from ctt_validator.errors import counted

_SETTINGS = ("family", "formulation", "solver", "tuning", "budget.iterations", "budget.seconds")

Problem = tuple[str, str]


class Contest:
    """If it is `strict`, a job that ran over, used several cores or crashed counts as failed."""

    def __init__(self, batches: list[LoggedBatch], strict: bool = False) -> None:
        self.breaches = [[job.breaches for job in batch.jobs] for batch in batches]
        self._is_strict = strict
        if strict:
            batches = [
                b._replace(jobs=[job.as_in_a_competition for job in b.jobs]) for b in batches
            ]
        examples = {_problem(row): row for batch in batches[::-1] for row in batch.rows[::-1]}
        lines = sorted(examples.values(), key=lambda row: (row.formulation, row.instance))
        problems = list(map(_problem, lines))
        self.batches = batches
        self.labels = _labels(batches)
        self.names = _names(lines)
        self.references = [reference_for(*problem) for problem in problems]
        self.jobs = [_by_problem(batch, problems) for batch in batches]  # [batch][instance][trial]
        self.runs = [[[job.row for job in jobs] for jobs in own] for own in self.jobs]
        self._problems = problems

    @property
    def shared(self) -> list[list[list[Row]]]:
        """[instance][batch][trial], for the instances that every batch ran."""
        return [list(line) for line in zip(*self.runs, strict=True) if all(line)]

    def legends(self) -> list[str]:
        return list(map(_legend, self.labels, self.batches))

    def warnings(self) -> list[str]:
        """What makes the comparison unfair."""
        budgets = [
            (b.params.get("solver", ""), typed(b.params.get("budget.iterations")))
            for b in self.batches
        ]
        return [*filter(None, [unequal_work(budgets)]), *self._mixed_versions()]

    def cautions(self) -> list[str]:
        """The warnings, and what else a reader could mistake."""
        others = *self._changed_versions(), *self._merged_files(), *self._same_configurations()
        return [*self.warnings(), *others]

    def compliance(self) -> str:
        """How many jobs of each batch broke the competition's rules."""
        if not any(job for own in self.breaches for job in own):
            return "No job ran over its time limit, used several cores or crashed."
        pairs = zip(self.labels, self.breaches, strict=True)
        counts = "; ".join(f"{label}: {tally(own)}" for label, own in pairs)
        effect = (
            "Those jobs rank last here."
            if self._is_strict
            else "Their timetables count here; --strict ranks them last."
        )
        return (
            f"Not all jobs kept to the rules ({counts}). A job runs over when it passes its limit "
            f"by more than {TOLERANCE}. {effect}"
        )

    def _mixed_versions(self) -> Iterator[str]:
        for label, batch in zip(self.labels, self.batches, strict=True):
            key = "version.solver" if batch.params.get("solver") in SOLVERS else "solver.sha256"
            if len(found := {job.params[key][:8] for job in batch.jobs if key in job.params}) > 1:
                yield f"{label} holds several versions of its solver ({', '.join(sorted(found))})."

    def _changed_versions(self) -> Iterator[str]:
        """Each batch against the one before it that ran the same solver."""
        before: dict[str | None, tuple[str, dict[str, str]]] = {}
        for label, batch in zip(self.labels, self.batches, strict=True):
            params, solver = batch.params, batch.params.get("solver")
            other, theirs = before.get(solver, (label, params))
            before[solver] = label, params
            change = version_change(theirs, params)
            if solver in SOLVERS and theirs.get("version.solver") != params.get("version.solver"):
                change = "the source of ctt's solvers changed"
            elif ("solver.sha256" in theirs) != ("solver.sha256" in params):
                yield (
                    f"{other} and {label} may have run different versions of {solver}: one logged "
                    "none."
                )
            if change:
                yield f"{other} and {label} ran different versions of {solver}: {change}."

    def _merged_files(self) -> Iterator[str]:
        rows = [row for batch in self.batches for row in batch.rows]
        for name, problem in zip(self.names, self._problems, strict=True):
            files = sorted({row.instance for row in rows if _problem(row) == problem})
            if len(files) > 1:
                yield (
                    f"{' and '.join(files)} have the same contents, so they are merged as {name}, "
                    "with each seed of a batch counted once."
                )

    def _same_configurations(self) -> Iterator[str]:
        for (label, own), (other, theirs) in combinations(
            zip(self.labels, self.jobs, strict=True), 2
        ):
            pairs = [(a[0], b[0]) for a, b in zip(own, theirs, strict=True) if a and b]
            if same := sum(_configuration(a) == _configuration(b) for a, b in pairs):
                yield (
                    f"{label} and {other} ran the same configuration on {same} of "
                    f"{counted(len(pairs), 'instance')}, where they differ only by chance."
                )


def unequal_work(budgets: list[tuple[str, int | None]]) -> str | None:
    """A warning if different solvers got the same number of iterations."""
    equal = [(a, b) for (a, n), (b, m) in combinations(dict.fromkeys(budgets), 2) if n and n == m]
    if not equal:
        return None
    *others, last = dict.fromkeys(solver for pair in equal for solver in pair)
    return (
        f"Equal iterations are not equal work for different solvers ({', '.join(others)} and "
        f"{last}). For a fair comparison, set budget.seconds or budget=itc2007."
    )


def _problem(row: Row) -> Problem:
    """Runs compare if they had the same content and rules, whatever their files were called."""
    return row.instance_sha256, row.formulation


def _by_problem(batch: LoggedBatch, problems: list[Problem]) -> list[list[LoggedJob]]:
    by_seed: dict[Problem, dict[int, LoggedJob]] = {problem: {} for problem in problems}
    for job in sorted(batch.jobs, key=lambda job: (job.row.seed, job.row.instance)):
        by_seed[_problem(job.row)].setdefault(job.row.seed, job)
    return [list(jobs.values()) for jobs in by_seed.values()]


def _configuration(job: LoggedJob) -> object:
    """A parameter that was not logged had its default. Timetables from elsewhere are unknown."""
    solver, params = job.row.solver, job.params
    if "budget.calibrate" not in params:
        return job.run_id, solver
    defaults = vars(parameters_for(solver)) if solver in SOLVERS else {}
    keys = "budget.iterations", "budget.seconds", "solver.option", "solver.sha256", "solver.version"
    return solver, [params.get(key) for key in keys], defaults | job.parameters


def _names(lines: list[Row]) -> list[str]:
    mixed = len({row.formulation for row in lines}) > 1
    names = [f"{row.instance} {row.formulation}" if mixed else row.instance for row in lines]
    return _made_distinct(names, [row.instance_sha256 for row in lines])


def _labels(batches: list[LoggedBatch]) -> list[str]:
    """Each batch is called by the settings in which it differs."""
    overrides = {key for b in batches for key in b.params if key.startswith("solver.parameters.")}
    keys = [*_SETTINGS, *sorted(overrides)]
    keys = [key for key in keys if _differ(batches, key)] or ["solver"]
    labels = [
        batch.name if batch.is_named_by_user else " ".join(_settings(batch, keys)) or "default"
        for batch in batches
    ]
    for key in "solver.version", "solver.sha256":
        versions = [batch.params.get(key) for batch in batches]
        pairs = set(zip(labels, versions, strict=True))
        uses = Counter(label for label, _ in pairs)
        labels = [
            f"{label} {version if key == 'solver.version' else version[:8]}"
            if version and uses[label] > 1
            else label
            for label, version in zip(labels, versions, strict=True)
        ]
    return _made_distinct(labels, [batch.run_id for batch in batches])


def _differ(batches: list[LoggedBatch], key: str) -> bool:
    """Those that have no tuning or no known budget differ in their solver already."""
    lacking = {"tuning": ("tuning", "none"), "budget": ("budget", "unknown")}
    name, nothing = lacking.get(key.partition(".")[0], ("", ""))
    return len({b.params.get(key) for b in batches if b.params.get(name) != nothing}) > 1


def _settings(batch: LoggedBatch, keys: list[str]) -> list[str]:
    """`solver=paper` speaks for itself as `paper`; a number needs its name."""
    return [
        f"{key.rpartition('.')[2]}={batch.params[key]}" if "." in key else batch.params[key]
        for key in keys
        if batch.params.get(key, "none") != "none"
    ]


def _made_distinct(names: list[str], codes: list[str]) -> list[str]:
    uses = Counter(names)
    pairs = zip(names, codes, strict=True)
    return [f"{name} {code[:8]}" if uses[name] > 1 else name for name, code in pairs]


def _legend(label: str, batch: LoggedBatch) -> str:
    settings = ", ".join(_settings(batch, [*_SETTINGS, "solver.version"]))
    ending = "" if batch.is_finished else "; unfinished"
    jobs = counted(len(batch.rows), "job")
    return f"{label}: batch {batch.run_id[:8]}, {jobs} ({settings}){ending}."
