"""The order in which jobs that are known together are sent."""

import operator
from bisect import bisect_right
from collections.abc import Iterable, Sequence

from ._model import Decision, Job
from ._requests import require_job


class SendingOrder:
    """Jobs as given, or in the best order: by home tier, lowest first, then longest first."""

    def __init__(self, jobs: Iterable[Job], tiers: Sequence[int], best: bool) -> None:
        given = [require_job(job) for job in jobs]
        self._positions = list(range(len(given)))
        if best:
            self._positions.sort(key=lambda position: _rank(given[position], tiers))
        self.jobs = [given[position] for position in self._positions]

    def restore(self, decisions: Sequence[Decision]) -> list[Decision]:
        """Puts the decisions into the caller's order."""
        restored = list(decisions)
        for position, decision in zip(self._positions, decisions):
            restored[position] = decision
        return restored


def _rank(job: Job, tiers: Sequence[int]) -> tuple[int, int]:
    try:
        return bisect_right(tiers, job.grade), -operator.index(job.duration)
    except TypeError:
        # The job will be rejected wherever it stands.
        return 0, 0
