"""Carry a batch's results from its journal to MLflow, which may be away for a while."""

import logging
import time
from collections import deque
from collections.abc import Callable

from ctt.experiments.execution.jobs import Job, JobResult
from ctt.experiments.tracking.batch_log import BatchLog
from ctt.experiments.tracking.store import explained_failures
from ctt_validator import InputError

_RETRY_SECONDS = 30
_log = logging.getLogger(__name__)


class Courier:
    """Queues jobs and recalls each result to deliver it, so a long outage fills no memory."""

    def __init__(
        self, connect: Callable[[], BatchLog], recall: Callable[[Job], JobResult], place: str
    ) -> None:
        self.log: BatchLog | None = None  # the last one opened
        self.error: Exception | None = None  # of the last attempt
        self._connect = connect
        self._recall = recall
        self._place = place
        self._waiting: deque[Job] = deque()
        self._next_attempt = 0.0

    def add(self, job: Job) -> None:
        self._waiting.append(job)

    def send(self) -> None:
        """Deliver what waits, unless that failed a moment ago."""
        if time.monotonic() >= self._next_attempt:
            self.attempt(self.deliver)

    def deliver(self, log: BatchLog) -> None:
        while self._waiting:
            log.add_job(self._waiting[0], self._recall(self._waiting[0]))
            self._waiting.popleft()

    def attempt(self, action: Callable[[BatchLog], None]) -> None:
        """After a failure the log is opened again, to learn how much had arrived."""
        started = time.monotonic()
        try:
            with explained_failures(self._place):
                if self.log is None or self.error:
                    self.log = self._connect()
                action(self.log)
        except (InputError, OSError) as error:
            if not self.error and (self.log or self._waiting):
                _log.warning("%s. Results wait on disk meanwhile", error)
            # A server that hangs must not take up most of the batch's time.
            pause = max(_RETRY_SECONDS, 10 * (time.monotonic() - started))
            self.error, self._next_attempt = error, time.monotonic() + pause
        else:
            self.error = None
