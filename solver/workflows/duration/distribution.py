"""A disruption's length in minutes, as far as it is known."""

from dataclasses import dataclass

import numpy as np

from solver.model.errors import InputError
from solver.model.network.call_table import Floats

LONGEST = 24 * 60
"""The mean counts no length for more than this: a plan covers one day, and some last weeks."""
_SHARES = (np.arange(400) + 0.5) / 400
_LEAST_MASS = 1e-4


@dataclass(frozen=True, eq=False)
class Distribution:
    """`minutes` rise, and `weights` add up to 1. `warning` says what the model fell back on."""

    minutes: Floats
    weights: Floats
    warning: str | None = None

    def quantile(self, share: float) -> float:
        """The length that this `share` of such disruptions does not exceed."""
        if not 0 < share < 1:
            raise InputError(f"the quantile is {share:g}; use a share between 0 and 1, as 0.85")
        return float(np.interp(share, self._shares(), self.minutes))

    def share_over_by(self, minutes: float) -> float:
        return float(np.interp(minutes, self.minutes, self._shares(), left=0.0, right=1.0))

    @property
    def mean(self) -> float:
        return float(np.minimum(self.minutes, max(LONGEST, 2 * self.minutes[0])) @ self.weights)

    def still_not_over(self, elapsed: float) -> "Distribution":
        """Given that it has lasted more than `elapsed` minutes."""
        if elapsed <= 0:
            return self
        later = self.minutes > elapsed
        if (mass := self.weights[later].sum()) >= _LEAST_MASS:
            return Distribution(self.minutes[later], self.weights[later] / mass, self.warning)
        # Longer than nearly all on record. A power law keeps the estimate ahead of the clock.
        warning = "It has outlasted nearly all such disruptions on record, so this is a guess."
        even = np.full(len(_SHARES), 1 / len(_SHARES))
        return Distribution(elapsed / np.sqrt(1 - _SHARES), even, warning)

    def _shares(self) -> Floats:
        return np.cumsum(self.weights) - self.weights / 2
