"""The plans that can be compared: the one on display, saved ones, and those of the study."""

from typing import NamedTuple, TypedDict

from components.dashboard.shell.job_widget import JobWidget
from components.dashboard.state.parts import Part
from components.services.workspace import Result, Workspace
from solver.jobs import Job
from solver.model.errors import InputError
from solver.model.network import Network
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.study import CaseResult, Study

JOB = JobWidget("study")
CHOSEN = Part("compare", "chosen")
"""By letter, the `source` that the user has chosen. It may no longer be on offer."""
PAIR = "compare-pair"
LETTERS = ("A", "B")
ON_DISPLAY, OF_SAVED, OF_STUDY = "shown", "saved:", "study:"


class Side(TypedDict):
    """`source` is what a picker holds, and `origin` the name of the shown plan or study's job.

    `version` changes whenever the source stands for another plan.
    """

    source: str
    origin: str | None
    label: str
    version: str


class Pair(TypedDict):
    network: str
    sides: list[Side | None]


class StudyResults(NamedTuple):
    study: Study
    results: dict[str, CaseResult]


def studied(job: Job | None, network: Network) -> StudyResults | None:
    """A case that was bettered is among the points twice, and its last result counts."""
    if job is None or (task := job.request.task) is None or job.request.network is not network:
        return None
    kind, disruption = task.options["kind"], task.options["disruption"]
    study = design_study(network, job.request.scenario, kind, disruption)
    return StudyResults(study, {result.key: result for result in job.points})


def results_of(workspace: Workspace, pair: Pair) -> list[Result | None]:
    network = workspace.library.network(pair["network"])
    found = (side and _result(workspace, side) for side in pair["sides"])
    return [result if result and result.network is network else None for result in found]


def _result(workspace: Workspace, side: Side) -> Result | None:
    source = side["source"]
    if source == ON_DISPLAY:
        return workspace.result(side["origin"])
    if source.startswith(OF_SAVED):
        try:
            opened = workspace.cases.open(source.removeprefix(OF_SAVED))
        except InputError:  # another tab has deleted it
            return None
        return Result(opened.network, opened.scenario, opened.plan) if opened.plan else None
    if (job := workspace.job(side["origin"])) is None:
        return None
    case = {result.key: result for result in job.points}.get(source.removeprefix(OF_STUDY))
    return Result(job.request.network, case.scenario, case.plan) if case and case.plan else None
