def test_a_sound_network(turnback):
    assert turnback("check line") == (
        0,
        "line: 3 stations, 2 sections, 2 trains, 6 calls.\n"
        "The planned timetable has no conflicts.\n",
        "",
    )


def test_a_timetable_with_a_head_on_conflict(turnback, edit):
    edit("line/sections.csv", "B,C,10,2", "B,C,10,1")
    edit("line/trains.csv", "IC,2", "IC,")
    edit("line/timetable.csv", "08:30", "08:15")
    code, out, _ = turnback("check line")
    assert code == 1
    assert out.endswith("The planned timetable has 1 conflict.\n")


def test_warnings_go_to_standard_error(turnback, edit):
    edit("line/timetable.csv", "1,A,,", "1,A,07:50,")
    code, out, err = turnback("check line")
    assert (code, "warning" in out) == (0, False)
    assert err.startswith("warning: timetable.csv, row 2, arrival")


def test_a_sound_plan(turnback):
    code, out, _ = turnback("check line line/scenarios/blocked.json known.json")
    assert code == 0
    assert "Trains cancelled      2 (0 wholly, 2 in part)\nTrain-km lost         20\n" in out
    assert "Cancelled runs        2 (1 unavoidable, 1 chosen)\n" in out  # 1 has left, and may wait


def test_a_plan_that_breaks_a_rule(turnback, edit):
    edit("known.json", "08:50", "08:49")
    code, out, _ = turnback("check line blocked known.json")
    assert code == 1
    assert "not_early: " in out


def test_the_problems_of_all_files_come_together(turnback, edit):
    edit("line/sections.csv", "A,B,10", "A,B,far")
    edit("line/scenarios/blocked.json", "12:00", "07:00")
    code, out, err = turnback("check line blocked absent.json")
    assert (code, out) == (2, "")
    network, scenario, plan = err.splitlines()
    assert network.startswith("error: sections.csv, row 2, km")
    assert "blocked.json: disruption 1 (blockage): the end, 07:00, is not after" in scenario
    assert plan.startswith("error: absent.json: there is no such file")


def test_a_scenario_needs_its_plan(turnback):
    code, _, err = turnback("check line blocked")
    assert code == 2
    assert "there is no plan to check" in err
