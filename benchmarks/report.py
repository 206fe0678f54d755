"""The benchmark's tables, in Markdown."""

from collections.abc import Iterable, Sequence

from benchmarks.measuring import SECONDS, TEXTBOOK_SECONDS, Run
from benchmarks.results import Case, Results, middle
from benchmarks.targets import Target, targets

_MOMENTS = (1, 5, SECONDS)


def report(results: Results) -> str:
    first = results.samples[0]
    parts = [
        f"{results.machine}. Seeds: {len(first.default)} for the default engine, "
        f"{len(first.textbook)} for `textbook`.",
        "## Targets",
        target_table(targets(results)),
        "## Limburg's scenarios",
        "Each figure is the median over the seeds, and a dash means no plan or no bound. "
        "Times are seconds. *Ends* is when the solve ended, in bold with a proof. "
        f"`textbook` has {TEXTBOOK_SECONDS} s here.",
        _side_by_side(results.samples),
        "## Generated scenarios",
        f"Both engines have {SECONDS} s.",
        _side_by_side(results.generated),
        "## Solving again",
        _solving_again(results),
        "## Size and length",
        _scaling(results),
    ]
    return "\n\n".join(parts)


def target_table(found: Iterable[Target]) -> str:
    rows = [(*target[:3], "yes" if target.met else "**no**") for target in found]
    return table(["Measure", "Target", "Measured", "Met"], rows)


def _side_by_side(cases: list[Case]) -> str:
    costs = [f"Cost, {moment} s" for moment in _MOMENTS]
    rows = []
    for case in cases:
        rows.append([f"`{case.name}`", "default", *_figures(case.default, case.default_megabytes)])
        rows.append(["", "textbook", *_figures(case.textbook, case.textbook_megabytes)])
    return table(
        ["Scenario", "Engine", "First plan", *costs, "Last", "Bound", "Gap", "Ends", "MB"], rows
    )


def _figures(runs: list[Run], megabytes: float | None) -> list[str]:
    ends = show(middle(run.seconds for run in runs), ".1f")
    proven = 2 * sum(run.optimal for run in runs) > len(runs)
    return [
        show(middle(run.first_plan for run in runs), ".2f"),
        *(show(middle(run.cost_at(moment) for run in runs), ",.0f") for moment in _MOMENTS),
        show(middle(run.cost for run in runs), ",.0f"),
        show(middle(run.bound for run in runs), ",.0f"),
        show(middle(run.gap for run in runs), ".1%"),
        f"**{ends}**" if proven else ends,
        show(megabytes, ".0f"),
    ]


def _solving_again(results: Results) -> str:
    return table(
        ["Scenario", "Change", "New plan, slowest seed", "At 0.5 s, above the best at 3 s"],
        [
            (f"`{row['scenario']}`", row["change"], f"{row['first']:.2f}", f"{row['excess']:.1%}")
            for row in results.again
        ],
    )


def _scaling(results: Results) -> str:
    return table(
        ["Scenario", "Copies", "Hours", "First plan", "Within 2% of its best", "Proof", "MB"],
        [
            (
                f"`{row['scenario']}`",
                str(row["copies"]),
                str(row["hours"] or "its own"),
                *(show(row[time], ".2f") for time in ("first", "near", "proven")),
                show(row["megabytes"], ".0f"),
            )
            for row in results.scaling
        ],
    )


def show(value: float | None, style: str) -> str:
    return "–" if value is None or value == float("inf") else format(value, style)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
