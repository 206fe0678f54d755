"""When two scenarios ask for the same plan."""

import hashlib
import json
from typing import Any

from solver.model.scenario.scenario import Scenario


def same_meaning(one: Scenario, other: Scenario) -> bool:
    return _meaning(one) == _meaning(other)


def meaning_digest(scenario: Scenario) -> str:
    """The same for scenarios with the same meaning."""
    # A default of 100 and a given 100.0 mean the same.
    plain = json.loads(json.dumps(_meaning(scenario), default=str), parse_int=float)
    text = json.dumps(plain, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _meaning(scenario: Scenario) -> dict[str, Any]:
    """What a solve depends on. Overrides count only where they are given."""
    overrides = {
        "rules": scenario.rules.model_dump(exclude_unset=True),
        "category_weights": {
            category: given
            for category, weights in scenario.category_weights.items()
            if (given := weights.model_dump(exclude_unset=True))
        },
    }
    unread: Any = dict.fromkeys(("name", "description", "reporting"), True)
    if scenario.objective == "trains" and not scenario.has_buses:
        unread["passengers"] = True
    unread["infrastructure"] = {"price"}
    unread["disruptions"] = {"__all__": {"cause"}}
    return scenario.model_dump(exclude=unread) | overrides
