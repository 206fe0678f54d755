"""What goes wrong, what may be done about it, and what each outcome costs."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from solver.model.limits import MAX_DISRUPTIONS, MAX_EXTRA_TRAINS, MAX_OBSERVATIONS, MAX_PINS
from solver.model.network import Network
from solver.model.network.crew import CrewPenalties
from solver.model.network.demand import RouteChoice
from solver.model.network.rules import Rules
from solver.model.network.stock import StockPenalties
from solver.model.plan.resources import Resources
from solver.model.scenario.added_trains import BusFleet, DiversionLimits, ExtraTrain
from solver.model.scenario.disruptions import Disruption, known_times
from solver.model.scenario.infrastructure import Infrastructure, changed_network
from solver.model.scenario.observed import Observation
from solver.model.scenario.past import Past
from solver.model.scenario.pins import Pin
from solver.model.schema import Clock, Name, Numeric, Record, Seconds, at_most

SCENARIO_FORMAT = 1
Strategy = Literal["combined", "sequential", "foresight"]
Objective = Literal["trains", "passengers"]
Level = Literal["macro", "micro"]
Weight = Annotated[float, Field(ge=0, le=1_000_000), Numeric]


class Weights(Record):
    """The terms of the objective. Without `skip_stop`, no stop is skipped."""

    cancel: Weight = 100
    cancel_minute: Weight = 0
    arrival: Weight = 1
    departure: Weight = 1
    new_turn: Weight = 0
    extra_stop: Weight = 0
    skip_stop: Weight | None = None
    spare_unit: Weight = 0
    cut: Weight = 0
    divert: Weight = 0
    added_km: Weight = 0
    irregular: Weight = 0
    bus: Weight = 0  # no cost, but the passenger minutes that a bus trip must save


class Measures(Record):
    """What a plan may do. docs/reference/rules.md says what switching each one off forbids."""

    retiming: bool = True
    reordering: bool = True
    cancelling: bool = True
    short_turning: bool = True
    terminal_turns: bool = True
    yard_turns: bool = True
    extra_stops: bool = True
    skipped_stops: bool = True
    single_track_working: bool = True
    diversions: bool = False
    added_trains: bool = False
    setting_back: bool = False
    buses: bool = False

    @property
    def adds_trains(self) -> bool:
        return any(getattr(self, measure) for measure in ADDING_MEASURES)


ADDING_MEASURES = ("diversions", "added_trains", "setting_back")


class Flexibility(Record):
    """No slot ends more than `threshold` after the planned time.

    A second of departure slot is worth `departure_weight` seconds of arrival slot.
    """

    threshold: Seconds = 180
    departure_weight: Weight = 1.0


class Reporting(Record):
    """How the railway counts. An arrival is punctual if it is less than `punctual_under` late.

    The rest are its own rates, in its `currency`. Without any, no money is shown.
    """

    punctual_under: Annotated[Seconds, Field(ge=1)] = 180
    currency: Annotated[str, Field(max_length=10)] = ""
    cancelled_train: Weight = 0
    train_km: Weight = 0
    delay_minute: Weight = 0
    bus_trip: Weight = 0

    @property
    def has_rates(self) -> bool:
        return any((self.cancelled_train, self.train_km, self.delay_minute, self.bus_trip))


class Scenario(Record):
    """`rules` and each of `category_weights` override only the values that they name.

    After a breakdown, `alpha` weighs passengers saved (1) against train delay (0).
    Each of `train_weights` multiplies all the weights of one train.
    `turn_stations` limits the unplanned turns of a category to the stations listed for it.
    `pattern` has the stations at which each line's trains are first tried turning short.
    `now` is the time at which the trains are as `observed`.
    """

    format: int = SCENARIO_FORMAT
    name: str = ""
    description: str = ""
    strategy: Strategy = "combined"
    disruptions: Annotated[tuple[Disruption, ...], at_most(MAX_DISRUPTIONS)] = ()
    weights: Weights = Weights()
    category_weights: dict[Name, Weights] = Field(default_factory=dict)
    rules: Rules = Rules()
    measures: Measures = Measures()
    turn_stations: dict[Name, tuple[Name, ...]] = Field(default_factory=dict)
    pins: Annotated[tuple[Pin, ...], at_most(MAX_PINS)] = ()
    past: Past | None = None
    now: Clock | None = None
    observed: Annotated[tuple[Observation, ...], at_most(MAX_OBSERVATIONS)] = ()
    train_weights: dict[Name, Weight] = Field(default_factory=dict)
    alpha: Annotated[float, Field(ge=0, le=1), Numeric] = 1.0
    level: Level = "macro"
    flexibility: Flexibility | None = None
    resources: Resources = ()
    stock_penalties: StockPenalties = StockPenalties()
    crew_penalties: CrewPenalties = CrewPenalties()
    passengers: RouteChoice = RouteChoice()
    objective: Objective = "trains"
    diversions: DiversionLimits = DiversionLimits()
    extra_trains: Annotated[tuple[ExtraTrain, ...], at_most(MAX_EXTRA_TRAINS)] = ()
    buses: BusFleet = BusFleet()
    pattern: dict[Name, tuple[Name, ...]] = Field(default_factory=dict)
    infrastructure: Infrastructure = Infrastructure()
    reporting: Reporting = Reporting()

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != SCENARIO_FORMAT:
            raise ValueError(
                f"this Turnback reads format {SCENARIO_FORMAT}, not {version}; "
                "upgrade Turnback, or correct the number"
            )
        return version

    @property
    def is_observed(self) -> bool:
        """Whether the past is a matter of fact, which need not keep the rules."""
        return self.now is not None or bool(self.observed)

    @property
    def has_buses(self) -> bool:
        return bool(self.measures.buses or self.buses.ordered or (self.past and self.past.buses))

    @property
    def clock(self) -> int | None:
        """Until when the past is fixed.

        Where only observations ask for a clock, it is the moment at which the first disruption
        becomes known or, without one, just after the last of them.
        """
        given = [
            time for time in (self.now, self.past.until if self.past else None) if time is not None
        ]
        if given or not self.observed:
            return max(given, default=None)
        last = max((time + 1 for seen in self.observed for time in seen.times), default=0)
        return min(filter(None, known_times(self.disruptions)), default=last)

    def weights_for(self, category: str) -> Weights:
        """The weights in force for the trains of one category."""
        own = self.category_weights.get(category, Weights())
        return self.weights.model_copy(update=own.model_dump(exclude_unset=True))

    def to_dict(self) -> dict[str, Any]:
        """The scenario as its file holds it. `Scenario(**that)` gives it back."""
        given = self.model_dump(mode="json", exclude_unset=True)
        if self.pins:
            given["pins"] = [pin.model_dump(mode="json", exclude_none=True) for pin in self.pins]
        if self.observed:
            given["observed"] = [
                seen.model_dump(mode="json", exclude_defaults=True) for seen in self.observed
            ]
        disruptions = [
            {"kind": disruption.kind, **disruption.model_dump(mode="json", exclude_none=True)}
            for disruption in self.disruptions
        ]
        return {"format": self.format, **given, "disruptions": disruptions}


def varied(scenario: Scenario, **changes: Any) -> Scenario:
    """A validated copy. A change that is a dictionary adds to the one that is there."""
    given = scenario.to_dict()
    for key, change in changes.items():
        given[key] = {**given.get(key, {}), **change} if isinstance(change, dict) else change
    return Scenario(**given)


def has_weight(scenario: Scenario, term: str) -> bool:
    return any(getattr(at, term) for at in (scenario.weights, *scenario.category_weights.values()))


def with_infrastructure(network: Network, scenario: Scenario) -> Network:
    """The network as a scenario's `infrastructure` changes it. Raises `InputError`.

    Whatever takes a scenario does this by itself. Use it for a function that takes only a plan.

    Args:
        network: The railway and its planned timetable.
        scenario: Without `infrastructure`, the network is given back as it is.
    """
    return changed_network(network, scenario.infrastructure)
