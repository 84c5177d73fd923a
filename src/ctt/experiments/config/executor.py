"""The part of the configuration that says where jobs run."""

import re
from dataclasses import dataclass, field

from ctt_validator.errors import InputError, quoted

SLURM_KEYS = ("workers", "time", "partition", "account", "memory", "interface", "options")
_TIME = re.compile(r"(?:(\d{1,4})-)?(\d{1,6})(?::(\d\d))?(?::(\d\d))?")


@dataclass
class ExecutorConfig:
    name: str = ""
    address: str | None = None
    # The rest is for Slurm.
    workers: int | None = None
    time: str | None = None
    partition: str | None = None
    account: str | None = None
    memory: str | None = None
    interface: str | None = None
    options: list[str] = field(default_factory=list)

    @property
    def wall_seconds(self) -> int:
        """`time` in seconds, as sbatch reads it: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S."""
        if not (match := _TIME.fullmatch(self.time or "")):
            raise InputError(f"executor.time must be like 04:00:00, not {quoted(str(self.time))}")
        days, *parts = match.groups()
        units = (3600, 60, 1) if days or parts[2] else (60, 1, 0)
        return 86400 * int(days or 0) + sum(
            int(p or 0) * u for p, u in zip(parts, units, strict=True)
        )

    def check(self, given: list[str]) -> None:
        if self.address and self.name != "dask":
            raise InputError("executor.address is for executor=dask")
        if self.name == "slurm":
            self._check_slurm(given)
        elif keys := [key for key in SLURM_KEYS if getattr(self, key)]:
            raise InputError(f"executor.{keys[0]} is for executor=slurm")

    def _check_slurm(self, given: list[str]) -> None:
        """These values go into a script, so each must stay one plain word or line."""
        if not 1 <= (self.workers or 0) <= 10_000:
            raise InputError(f"executor.workers must be from 1 to 10000, not {self.workers}")
        if (self.time or "").isdigit() and "executor.time" not in given:
            raise InputError(
                'in a file, write executor.time in quotes, as in "12:00:00"; '
                "otherwise YAML reads it as a number"
            )
        if self.wall_seconds < 60:
            raise InputError("executor.time must be at least a minute, 00:01:00")
        if not re.fullmatch(r"[1-9]\d{0,6} ?[MG]i?B?", self.memory or ""):
            raise InputError(f"executor.memory must be like 2GB, not {quoted(str(self.memory))}")
        for key in "partition", "account", "interface":
            if (value := getattr(self, key)) and not re.fullmatch(r"\w[\w.,+@-]*", value):
                raise InputError(f"executor.{key} cannot be {quoted(value)}")
        for option in self.options:
            if not (option.startswith("-") and option.isprintable()):
                raise InputError(f"executor.options takes options of sbatch, not {quoted(option)}")
