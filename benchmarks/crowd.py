"""Twenty users solve at once: `python -m benchmarks.crowd`.

Each makes the requests of a browser tab, on loopback: it loads the page, presses Solve on a
blockage of its own, polls, redraws at each new plan, and downloads the last. Twenty real browsers
would leave the server no processor.
"""

import argparse
import base64
import json
import secrets
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from components.dashboard.state.channel import ROUTE, START
from components.dashboard.state.document import value_at
from components.dashboard.state.parts import LISTED, PARTS, SHOWN
from components.dashboard.what_if.solve_controls import JOB, LIMIT_AT
from solver import Blockage, Scenario, check_plan, read_network
from solver.io import parse_plan
from solver.model.clock import short_clock
from tests.dashboard.serving import running_server

PLACES = (("Bk", "Lut"), ("Hm", "Dn"), ("Rm", "Wt"), ("Ec", "Srn"))
LIMBURG = read_network("limburg")
Timings = dict[str, list[float]]


class Tab:
    """It keeps the page's properties, and sends them to a callback as Dash does."""

    def __init__(self, address: str, timings: Timings) -> None:
        self._connection = HTTPConnection(address.removeprefix("http://"), timeout=60)
        self._timings = timings
        self._ask("Page", "/")
        self._callbacks = json.loads(self._ask("Page", "/_dash-dependencies"))
        parts = _components(json.loads(self._ask("Page", "/_dash-layout")))
        self.props = defaultdict(dict, {str(part["id"]): part for part in parts})
        self._state = self.props[START]["data"]["opening"]["state"]

    def send(self, kind: str, command: str, /, **arguments: Any) -> dict[str, Any]:
        """Returns the command's effects."""
        sent = {"id": secrets.token_hex(6), "name": command, "arguments": arguments}
        answer = json.loads(self._ask(kind, ROUTE, {"state": self._state, "commands": [sent]}))
        if problem := answer["effects"].get("problem"):
            raise RuntimeError(problem)
        self._state = answer["state"]
        for id_, path in PARTS.items():
            self.props[id_]["data"] = value_at(self._state["document"], path)
        return dict(answer["effects"])

    def fire(self, kind: str, trigger: str, wanted: str = "") -> None:
        """Call the callback that has `trigger` among its inputs and `wanted` among its outputs."""
        callback = next(
            each
            for each in self._callbacks
            if wanted in each["output"]
            and not each["clientside_function"]
            and trigger in (f"{one['id']}.{one['property']}" for one in each["inputs"])
        )
        names = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
        named = (name.rsplit(".", 1) for name in names)
        outputs = [{"id": _parsed(id_), "property": own} for id_, own in named]
        body = {
            "output": callback["output"],
            "outputs": outputs[0] if len(outputs) == 1 else outputs,
            "changedPropIds": [trigger],
            **{side: list(map(self._with_value, callback[side])) for side in ("inputs", "state")},
        }
        answer = json.loads(self._ask(kind, "/_dash-update-component", body) or "{}")
        for id_, changes in (answer.get("response", {}) | answer.get("sideUpdate", {})).items():
            self.props[id_].update(changes)

    def _with_value(self, part: dict[str, str]) -> dict[str, Any]:
        value = self.props[part["id"]].get(part["property"])
        return {**part, "id": _parsed(part["id"]), "value": value}

    def _ask(self, kind: str, route: str, body: Any = None) -> bytes:
        started, headers = time.perf_counter(), {"Content-Type": "application/json"}
        self._connection.request(
            "POST" if body else "GET", route, body and json.dumps(body), headers
        )
        answer = self._connection.getresponse()
        content = answer.read()
        if answer.status >= 400:
            raise RuntimeError(f"{route} answered {answer.status}")
        self._timings[kind].append(time.perf_counter() - started)
        return content


def _parsed(id_: str) -> Any:
    return json.loads(id_.replace("\\.", ".")) if id_.startswith("{") else id_


def _components(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and "id" in node.get("props", {}):
        yield node["props"]
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _components(child)


def visit(address: str, scenario: Scenario, limit: float, timings: Timings) -> bytes:
    tab, started = Tab(address, timings), time.perf_counter()
    file = "data:," + base64.b64encode(json.dumps(scenario.to_dict()).encode()).decode()
    tab.send("Edit", "open_scenario_file", contents=file, name="own.json")
    tab.send("Edit", "set_value", path=LIMIT_AT, value=limit)
    tab.send("Solve", "solve")
    while True:
        tab.fire("Status", f"{JOB.tick}.n_intervals")
        if tab.props[SHOWN].get("data") != tab.props[LISTED].get("data"):
            tab.fire("Redraw", f"{SHOWN}.data", f"{LISTED}.data")
        if not tab.props[JOB.tick]["max_intervals"]:
            break
        time.sleep(tab.props[JOB.tick]["interval"] / 1000)
    timings["Until the last plan"].append(time.perf_counter() - started)
    download = tab.send("Download", "download_plan", kind="json")["download"]
    return base64.b64decode(download["content"])


def own_scenario(user: int, minutes_later: int = 0) -> Scenario:
    start = 7 * 3600 + (user * 29 + minutes_later) * 60
    window: dict[str, Any] = {"start": short_clock(start), "end": short_clock(start + 3600)}
    return Scenario(disruptions=(Blockage(between=PLACES[user % len(PLACES)], **window),))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--time-limit", type=float, default=5.0)
    arguments = parser.parse_args()
    scenarios = list(map(own_scenario, range(arguments.users)))
    timings: Timings = defaultdict(list)
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        running_server(Path(folder, "log")) as server,
        ThreadPoolExecutor(arguments.users) as users,
    ):
        visit(server.address, own_scenario(-1), 1, defaultdict(list))  # until the worker is warm
        plans = list(
            users.map(
                lambda own: visit(server.address, own, arguments.time_limit, timings), scenarios
            )
        )
    fitting = sum(
        check_plan(LIMBURG, scenario, parse_plan(plan, "download")).ok
        for scenario, plan in zip(scenarios, plans, strict=True)
    )
    print(f"{fitting} of {len(plans)} users got a checked plan for their own blockage.\n")
    print("| Request | Count | Median, s | Slowest, s |\n|---|---|---|---|")
    for kind, times in timings.items():
        print(f"| {kind} | {len(times):,} | {statistics.median(times):.3f} | {max(times):.2f} |")


if __name__ == "__main__":
    main()
