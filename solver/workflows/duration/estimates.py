"""The estimates that a controller would work to, one after another, under one policy."""

import math
from typing import Literal, NamedTuple

from solver.model.clock import LAST_HOUR
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.scenario.disruptions import Lasting
from solver.workflows.duration.distribution import Distribution
from solver.workflows.duration.model import DurationModel, Facts

POLICIES = {"25%": 0.25, "50%": 0.5, "75%": 0.75, "85%": 0.85, "90%": 0.9, "Mean": None}
"""Each names the quantile that it plans for."""
LEAST_NOTICE = 10 * 60
"""Seconds. No estimate runs out sooner than this: a plan has to be passed on before it is used."""
DIAGNOSIS = 15
"""Minutes from the repairers' arrival until they name the cause, as in the paper."""


class EndEstimate(NamedTuple):
    """From `moment` on, the disruption is expected to last until `end`."""

    moment: int
    end: int
    reason: Literal["first", "ran out", "cause found"] = "first"


class Outlook(NamedTuple):
    """What can be said of one disruption as time passes.

    The cause in `facts` is known from `cause_after` minutes after the `start`.
    """

    model: DurationModel
    facts: Facts
    start: int
    now: int
    cause_after: float = 0.0

    @property
    def cause_found(self) -> int:
        has_cause = self.facts.cause or self.facts.cause_group
        return self.start + round(60 * self.cause_after) if has_cause else self.start

    def at(self, moment: int) -> Distribution:
        facts = self.facts
        if moment < self.cause_found:
            facts = facts._replace(cause=None, cause_group=None, latency=None)
        elif facts.latency is None and self.cause_found > self.start:
            facts = facts._replace(latency=max(self.cause_after - DIAGNOSIS, 0))
        return self.model.predict(facts, (moment - self.start) / 60)

    def end(self, policy: str, moment: int) -> int:
        share, lengths = POLICIES[policy], self.at(moment)
        minutes = lengths.mean if share is None else lengths.quantile(share)
        return min(
            max(self.start + 60 * math.ceil(minutes), moment + LEAST_NOTICE), LAST_HOUR * 3600
        )

    def estimates(self, policy: str, true_end: int) -> list[EndEstimate]:
        """Nothing is planned again once the disruption is over, as in the paper."""
        found = [EndEstimate(self.now, self.end(policy, self.now))]
        while True:
            last = found[-1]
            is_news = last.moment < self.cause_found <= last.end
            if (moment := self.cause_found if is_news else last.end) >= min(
                true_end, LAST_HOUR * 3600
            ):
                return found
            found.append(
                EndEstimate(
                    moment, self.end(policy, moment), "cause found" if is_news else "ran out"
                )
            )


def lasting(scenario: Scenario, index: int) -> Lasting:
    """The disruption whose length is in question."""
    if not 0 <= index < len(scenario.disruptions):
        count = len(scenario.disruptions)
        fix = f"use a number from 1 to {count}" if count else "draw or add one first"
        raise InputError(f"the scenario has no disruption {index + 1}; {fix}")
    if not isinstance(disruption := scenario.disruptions[index], Lasting):
        raise InputError(
            f"disruption {index + 1} is a {disruption.kind}; "
            "choose a blockage, a station closure or a speed limit"
        )
    return disruption


def outlook_of(
    model: DurationModel, scenario: Scenario, index: int, facts: Facts, cause_after: float = 0.0
) -> Outlook:
    """The scenario gives the clock, the time of day and the others under way, unless `facts` do."""
    own = lasting(scenario, index)
    if not 0 <= cause_after <= 24 * 60:
        raise InputError(f"the cause is found after {cause_after:g} minutes; use 0 to 1440")
    now = max(own.start, scenario.clock or 0)
    if own.end < now:
        raise InputError(
            f"disruption {index + 1} is over by the clock; choose another, or reset it"
        )
    others = sum(
        each.start < own.start < each.end
        for each in scenario.disruptions
        if isinstance(each, Lasting)
    )
    known = facts._replace(
        start=own.start if facts.start is None else facts.start,
        # A scenario is a part of a railway, so having no other disruption says nothing of the rest.
        under_way=(others or None) if facts.under_way is None else facts.under_way,
    )
    return Outlook(model, known, own.start, now, cause_after)
