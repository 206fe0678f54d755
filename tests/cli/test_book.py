def test_a_book_is_written_beside_its_plans_and_an_existing_plan_is_tested(turnback, folder):
    wanted = "book line -o out --start 08:05 --minutes 200 --between B C"
    code, out, _ = turnback(wanted)
    assert code == 0 and "Łódź – Cole" in out and "optimal" in out
    assert (
        turnback("check line out/B-C-0805-200.scenario.json out/B-C-0805-200.plan.json").code == 0
    )

    (folder / "turns.csv").write_text("line,station\nL,Łódź\n", encoding="utf-8")
    code, out, said = turnback(f"{wanted} --turns turns.csv")
    assert code == 0 and "kept from an earlier run" in said
    assert "feasible. It costs 200: the same as the optimum." in out
    assert "The existing plan: feasible" in (folder / "out/index.html").read_text("utf-8")


def test_an_existing_plan_is_for_one_stretch(turnback):
    code, _, said = turnback("book line -o out --turns turns.csv")
    assert code == 2 and "--between A B" in said
