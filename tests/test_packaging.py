"""The built wheel holds everything, and works away from the checkout."""

import configparser
import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

import pytest
from hatchling.builders.wheel import WheelBuilder

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel, as an installer would leave it."""
    folder = tmp_path_factory.mktemp("wheel")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    return folder / "site"


@pytest.fixture
def start(site, tmp_path):
    """Starts the wheel's `turnback` command in an empty folder."""
    entry_points = configparser.ConfigParser()
    entry_points.read(site.glob("*.dist-info/entry_points.txt"))
    module, function = entry_points["console_scripts"]["turnback"].split(":")
    script = f"import sys, {module}; sys.exit({module}.{function}())"
    return lambda *arguments: subprocess.Popen(
        [sys.executable, "-c", script, *arguments],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(site), "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
    )


def output(process):
    text, _ = process.communicate()
    assert process.returncode == 0, text
    return text


def files(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if "__pycache__" not in path.parts and path.name[0] != "."}


@pytest.mark.parametrize("folder", ["assets", "components", "sample_networks", "solver"])
def test_the_wheel_has_every_file(site, folder):
    assert files(site / folder) == files(ROOT / folder) != set()


def test_the_wheel_has_its_licence_and_no_tests(site):
    assert [path.name for path in site.glob("*.dist-info/licenses/*")] == ["LICENSE"]
    assert not (site / "tests").exists()


def test_the_version_is_the_project_s(start):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert output(start("--version")) == f"turnback {project['version']}\n"


def test_the_samples_come_from_the_wheel(start, site):
    assert str(site.resolve() / "sample_networks" / "limburg") in output(start("samples"))
    assert "no conflicts" in output(start("check", "geldermalsen"))


def test_the_wheel_solves_a_sample(start):
    case = ("geldermalsen", "late-intercity")
    output(start("solve", *case, "-o", "plan.json", "--work-limit", "1", "--time-limit", "20"))
    assert "The plan keeps every rule." in output(start("check", *case, "plan.json"))


def test_the_dashboard_serves_the_wheel_s_assets(start, site):
    with start("serve", "--port", "0", "--no-browser") as server:
        try:
            words = (word for line in server.stdout for word in line.split())
            address = next(word for word in words if word.startswith("http://127.0.0.1"))
            browser = build_opener(ProxyHandler({}))
            with browser.open(address) as page:
                assert b"<title>Turnback" in page.read()
            for asset in (path.relative_to(site) for path in (site / "assets").rglob("*.css")):
                with browser.open(urljoin(address, asset.as_posix())) as response:
                    assert response.read() == (site / asset).read_bytes()
        finally:
            server.terminate()
