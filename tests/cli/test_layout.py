from components.cli.main import run
from solver import read_network
from solver.engines.micro.layout.routed_timetable import planned_blocking


def test_a_generated_layout_is_written_as_tables_that_read_back_without_conflicts(tmp_path, capsys):
    assert run(["layout", "geldermalsen", "-o", str(tmp_path / "net")]) == 0
    assert "The track layout is assumed" in capsys.readouterr().out
    network = read_network(tmp_path / "net")
    assert network.layout.assumed
    assert not len(planned_blocking(network, network.rules).overlaps[0])


def test_the_network_itself_is_not_overwritten(tmp_path, capsys):
    assert run(["layout", "toy", "-o", str(tmp_path / "net")]) == 0
    assert run(["layout", str(tmp_path / "net"), "-o", str(tmp_path / "net")]) == 2
    assert "is the network itself" in capsys.readouterr().err
