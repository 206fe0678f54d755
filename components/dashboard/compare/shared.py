"""What the panels of the Compare page share: their stores, and the plans that can be chosen."""

from typing import NamedTuple, TypedDict

from components.dashboard.old_state import Entries, Settings
from components.dashboard.shell.background_job import BackgroundJob
from components.services.workspace import Result, Workspace
from solver.jobs import Job
from solver.model.errors import InputError
from solver.model.network import Network
from solver.workflows.studies.cases import design_study
from solver.workflows.studies.study import CaseResult, Study

JOB = BackgroundJob("study")
CONTEXT, FRAME = "compare-context", "compare-framing"  # they follow the tab while this is up
PAIR = "compare-pair"
KEPT = "compare-kept"  # changes when this page keeps, renames or deletes a plan
PICKERS, TABS = ("compare-a", "compare-b"), "compare-tabs"
LETTERS = ("A", "B")
ON_DISPLAY, OF_KEPT, OF_STUDY = "shown", "kept:", "study:"


class CompareInputs(TypedDict):
    """The keys of the tab's network and of its plan on display, and its scenario as typed."""

    network: str
    shown: str | None
    entries: Entries
    settings: Settings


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
    if job is None or job.request.task is None or job.request.network is not network:
        return None
    return StudyResults(_design(job), {result.key: result for result in job.points})


def _design(job: Job) -> Study:
    request = job.request
    options = request.task.options if request.task else {}
    return design_study(request.network, request.scenario, options["kind"], options["disruption"])


def results_of(workspace: Workspace, pair: Pair) -> list[Result | None]:
    network = workspace.library.network(pair["network"])
    found = (side and _result(workspace, side) for side in pair["sides"])
    return [result if result and result.network is network else None for result in found]


def _result(workspace: Workspace, side: Side) -> Result | None:
    source = side["source"]
    if source == ON_DISPLAY:
        return workspace.result(side["origin"])
    if source.startswith(OF_KEPT):
        try:
            opened = workspace.cases.open(source.removeprefix(OF_KEPT))
        except InputError:  # another tab has deleted it
            return None
        return Result(opened.network, opened.scenario, opened.plan) if opened.plan else None
    if (job := workspace.job(side["origin"])) is None:
        return None
    case = {result.key: result for result in job.points}.get(source.removeprefix(OF_STUDY))
    return Result(job.request.network, case.scenario, case.plan) if case and case.plan else None
