"""The results of `benchmarks.resources`, laid out as tables 4 and 5 of Dollevoet et al."""

from itertools import groupby
from statistics import mean, median
from typing import Any

from benchmarks.report import show, table

Result = dict[str, Any]
_WANTS, _STAGES = ("track", "stock", "crew"), ("timetable", "stock", "crew")


def tables(results: list[Result], wanted: int) -> str:
    sound = list(filter(_is_covered, results))
    summary = f"{len(results)} of {wanted} instances run; {len(sound)} feasible for all resources."
    if not sound:
        return summary
    soon = sum(_end(result)[0] <= 2 for result in sound) / len(results)
    seconds = [result["seconds"] for result in results]
    stages = ", ".join(f"{at} {mean(_spent(one, at) for one in sound):.1f} s" for at in _STAGES)
    summary += (
        f" Within two iterations: {soon:.1%}. Median {median(seconds):.1f} s, "
        f"longest {max(seconds):.1f} s. Mean by stage: {stages}."
    )
    return "\n\n".join([_cancellations(sound), _iterations(results), summary])


def scale_table(results: list[Result]) -> str:
    rows = [
        [
            *(f"{result[size]:,}" for size in ("trains", "duties")),
            *(f"{_spent(result, stage):.1f}" for stage in _STAGES),
            *(f"{result['seconds']:.1f}", show(result["megabytes"], ",.0f")),
            "no plan" if result["problem"] else str(_end(result)[0]),
        ]
        for result in results
    ]
    times = [f"{stage.capitalize()}, s" for stage in (*_STAGES, "in all")]
    return table(["Trains", "Duties", *times, "Peak memory, MB", "Iterations"], rows)


def case_table(results: list[Result]) -> str:
    times = [f"{stage.capitalize()}, s" for stage in (*_STAGES, "in all", "limit")]
    cancelled = [f"Cancelled: {want}" for want in _WANTS]
    header = [
        "Case",
        *times,
        "Iterations",
        *cancelled,
        "Uncovered",
        "Carriages missing",
        "Duties changed",
    ]
    return table([*header, "First cost", "Final cost"], list(map(_case_row, results)))


def _case_row(result: Result) -> list[str]:
    times = [f"{_spent(result, stage):.1f}" for stage in _STAGES]
    row = [result["name"], *times, f"{result['seconds']:.1f}", f"{result['time_limit']:g}"]
    if result["problem"]:
        return [*row, "no plan", *[""] * 8]
    return [
        *(*row, str(result["steps"][-1][0])),
        *(str(result["cancelled"][want][0]) for want in _WANTS),
        *(
            str(result["uncovered"]),
            str(result["missing"]),
            f"{result['changed']} of {result['duties']:,}",
        ),
        *(f"{cost:,.0f}" for cost in result["costs"]),
    ]


def _is_covered(result: Result) -> bool:
    return not (result["problem"] or result.get("uncovered"))


def _cancellations(results: list[Result]) -> str:
    def case(result: Result) -> tuple[str, str, int]:
        return result["place"], result["kind"], result["minutes"]

    groups = [(key, list(own)) for key, own in groupby(sorted(results, key=case), case)]
    rows = [
        [*map(str, key), str(len(own))]
        + [
            f"{mean(one['cancelled'][want][at] for one in own):.2f}"
            for at in (0, 1)
            for want in _WANTS
        ]
        for key, own in [*groups, (("All cases", "", ""), results)]
    ]
    figures = [f"{what}: {want}" for what in ("Cancelled trips", "Minutes") for want in _WANTS]
    return table(["Place", "Blockage", "Length, min", "Instances", *figures], rows)


def _iterations(results: list[Result]) -> str:
    order = ("crew", "stock") if results[0]["variant"] == "crew-first" else ("stock", "crew")
    rows = []
    for kind in sorted({result["kind"] for result in results}):
        own = [result for result in results if result["kind"] == kind]
        ends = [(at, order.index(by)) for at, by in (_end(one) for one in own if _is_covered(one))]
        for iteration in range(1, max(ends, default=(0, 0))[0] + 1):
            counts = [sum(end <= (iteration, stage) for end in ends) for stage in (0, 1)]
            rows.append([kind, str(iteration), *(f"{n} ({n / len(own):.0%})" for n in counts)])
    return table(["Blockage", "Iteration", *(f"Done after {at}, cumulative" for at in order)], rows)


def _end(result: Result) -> tuple[int, str]:
    """The last iteration, and the last stage that had to be solved in it, or else its first."""
    last = result["steps"][-1][0]
    steps = [step for step in result["steps"] if step[0] == last and step[1] != "timetable"]
    solved = [step for step in steps if not step[3]]
    return last, (solved[-1] if solved else steps[0])[1]


def _spent(result: Result, stage: str) -> float:
    return float(sum(step[2] for step in result.get("steps", ()) if step[1] == stage))
