from solver.io import read_plan


def test_a_timetables_conflict_fails_check_but_only_warns_a_solve(turnback, edit):
    edit("line/trains.csv", "2,L,IC,\n", "2,L,IC,\n3,L,IC,\n")
    edit("line/timetable.csv", "1,A,,08:00", "3,A,,07:50,yes\n3,B,08:20,,yes\n1,A,,08:00")
    assert turnback("check line").code == 1
    code, _, err = turnback("solve line blocked -o plan.json --work-limit 1")
    note = read_plan("plan.json").notes[0]
    assert "train 1, leaving at 08:00, overtakes train 3" in note
    assert (code, f"warning: {note}\n" in err) == (0, True)
    assert turnback("check line blocked plan.json").code == 0
