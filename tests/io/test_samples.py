import pytest

from solver.checking import check_network
from solver.io import read_network, read_scenario, samples
from solver.model.scenario.validation import validate_scenario


def test_a_sample_describes_itself():
    sample = samples()["limburg"]
    assert (sample.name, sample.title) == ("limburg", "Limburg")
    assert sample.summary.endswith("700 trains.")
    assert sample.scenarios["bk-lut"] == sample.path / "scenarios" / "bk-lut.json"


@pytest.mark.parametrize("name", samples())
def test_a_sample_is_clean_and_its_readme_is_true(name):
    sample, network = samples()[name], read_network(name)
    assert (network.warnings, check_network(network)) == ((), ())
    assert f"{len(network.stations)} stations" in sample.summary
    assert f"{len(network.trains)} trains" in sample.summary
    readme = (sample.path / "README.md").read_text(encoding="utf-8")
    for scenario, path in sample.scenarios.items():
        validate_scenario(network, read_scenario(path))
        assert f"`{scenario}`" in readme


@pytest.mark.parametrize(
    ("line", "minutes"),
    [
        ("16000", {"Ut": (12,), "Htn": (21, 21), "Gdm": (36, 40), "Ht": (55,)}),
        ("6000", {"Ut": (27,), "Htn": (36, 36), "Gdm": (51, 53), "Tl": (65,)}),
        ("16000", {"Ht": (2,), "Gdm": (18, 23), "Htn": (38, 38), "Ut": (48,)}),
        ("6000", {"Tl": (18,), "Gdm": (30, 37), "Htn": (52, 52), "Ut": (62,)}),
    ],
)
def test_geldermalsen_keeps_the_minutes_that_ghaemi_publishes(line, minutes):
    trains = [
        train
        for train in read_network("geldermalsen").trains.values()
        if (train.line, train.calls[0].station) == (line, next(iter(minutes)))
    ]
    assert len(trains) == 30
    for index, train in enumerate(trains):
        start = 6 * 3600 + index * 1800
        assert minutes == {
            call.station: tuple((time - start) / 60 for time in call[1:3] if time is not None)
            for call in train.calls
            if call.station in minutes
        }
