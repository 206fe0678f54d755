"""Changes to the railway, and what they gain in a year, in words."""

from collections.abc import Iterator, Sequence

from components.text.headline import money
from components.text.words import counted, span
from solver.model.network import Network
from solver.model.network.network import station_name
from solver.model.scenario.infrastructure import Infrastructure, SectionChange, StationChange
from solver.model.scenario.scenario import Reporting
from solver.workflows.investment.frequencies import ASSUMED_A_KM
from solver.workflows.investment.study import YearlyGain

ASSUMED = (
    f"How often is assumed: each section is blocked for two hours, once a year for every "
    f"{1 / ASSUMED_A_KM:g} km."
)
_FLAGS = {"turn": "turning place", "yard": "yard", "switches": "crossover"}
_COUNTS = {"tracks": "track", "platforms": "platform", "spares": "spare unit"}


def change_text(change: StationChange | SectionChange) -> str:
    def parts() -> Iterator[str]:
        for name, value in change.model_dump(exclude_none=True, exclude={"between"}).items():
            if name in _FLAGS:
                yield f"{'a' if value else 'no'} {_FLAGS[name]}"
            else:
                yield counted(value, _COUNTS[name]) if name in _COUNTS else f"headway {value} s"

    return ", ".join(parts())


def change_lines(network: Network, changes: Infrastructure) -> list[str]:
    """The stations' first."""
    return [
        *(
            f"{station_name(network, at)}: {change_text(own)}"
            for at, own in changes.stations.items()
        ),
        *(f"{span(network, *own.between)}: {change_text(own)}" for own in changes.sections),
    ]


def gain_table(gains: Sequence[YearlyGain], reporting: Reporting) -> list[tuple[str, ...]]:
    """With its headings. Money has columns only at the user's rates."""
    headings = ("Saved in a year", "Trains cancelled", "Train-km", "Delay, min")
    paid = ("At your rates", "Pays back in") * reporting.has_rates
    rows = [
        (
            each.name,
            f"{each.trains_cut:,.1f}",
            *(f"{round(value):,}" for value in (each.km_lost, each.destination_delay)),
            *((money(each.money, reporting), _payback(each)) if each.money is not None else ()),
            f"{round(each.cost):,}",
            _remark(each),
        )
        for each in gains
    ]
    return [(*headings, *paid, "Cost", "How sure"), *rows]


def _payback(gain: YearlyGain) -> str:
    if gain.payback_years is None:
        return "no price given" if (gain.money or 0) > 0 else "never"
    return f"{gain.payback_years:,.1f} years"


def _remark(gain: YearlyGain) -> str:
    if gain.is_within_gaps:
        sure = f"Smaller than the solver's gaps, of {gain.gaps:,.0f}"
    elif not gain.blockages:
        sure = "" if gain.unsolved else "No blockage is near it"
    else:
        sure = f"To within {gain.gaps:,.0f}" if round(gain.gaps) else "Proven"
    left = f"{counted(gain.unsolved, 'blockage')} not solved" * bool(gain.unsolved)
    return "; ".join(filter(None, (sure, left)))
