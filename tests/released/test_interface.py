"""Every call and command line that worked in a release still does. Additions are allowed."""

import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

from tests.released.interface import PACKAGES, describe_commands, describe_name
from tests.released.losses import losses

RELEASED = json.loads(Path(__file__).with_name("interface-35d10e0.json").read_bytes())
NAMES = [name for name in RELEASED if ":" in name]
COMMANDS = [name for name in RELEASED if ":" not in name]


def by_name(arguments):
    """One that can be given by position must keep its place."""
    return {
        each["name"]: each | ({"position": at} if each["kind"].startswith("POSITIONAL") else {})
        for at, each in enumerate(arguments)
    }


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_still_lists_its_names(package):
    released = {name.split(":")[1] for name in NAMES if name.startswith(f"{package}:")}
    assert released and released <= set(resolve_name(package).__all__)


@pytest.mark.parametrize("name", NAMES)
def test_a_name_keeps_its_arguments_and_attributes(name):
    released, now = RELEASED[name], describe_name(name)
    before, after = by_name(released["arguments"]), by_name(now["arguments"])
    assert losses(before, after) == []
    added = [each for key, each in after.items() if key not in before]
    assert [each for each in added if "default" not in each and "VAR" not in each["kind"]] == []
    assert set(released["attributes"]) <= set(now["attributes"])
    assert set(released.get("caught_as", ())) <= set(now.get("caught_as", ()))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(command):
    released, now = RELEASED[command], describe_commands()[command]
    count = len(released["positional"])
    lost = losses(released, now | {"positional": now["positional"][:count]})
    assert [each for each in lost if not each.endswith("/required: was True, is False")] == []
    added = [each for flag, each in now["flags"].items() if flag not in released["flags"]]
    assert [each for each in (*added, *now["positional"][count:]) if each["required"]] == []
