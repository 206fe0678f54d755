"""A railway's figures, worked out on paper. Train 1 runs A 08:00, B 08:10, C 08:20; 2 returns."""

from solver import key_figures, read_scenario, reschedule, samples
from solver.model.scenario.scenario import varied
from tests.railways import blockage, half_hourly, make_plan, scenario

LINE = half_hourly(1)
CASE = scenario(blockage("B", "C", "08:05", "08:35"))
LATE = {"1": "A 08:00, B 08:10-08:35, C 08:44", "2": "C 08:49, B 08:59-09:00, A 09:09"}


def figures(changes, **reporting):
    case = varied(CASE, reporting=reporting)
    return key_figures(LINE, case, make_plan(LINE, case, changes))


def test_with_every_train_cut_no_stop_is_punctual():
    cut = figures(dict.fromkeys(LINE.trains, ""))
    assert (cut.trains_cancelled, cut.trains_part_cancelled, cut.stop_punctuality) == (4, 0, 0)


def test_holding_a_train_for_longer_never_raises_punctuality():
    held = figures({"1": "A 08:00, B 08:10-20:00, C 20:09", "2": "C 20:15, B 20:25-20:26, A 20:35"})
    assert held.stop_punctuality == figures(LATE).stop_punctuality == 5 / 8


def test_delay_counts_at_the_destination_and_punctuality_by_the_user_s_threshold():
    assert figures(LATE).destination_delay == 24 + 19
    assert figures(LATE, punctual_under=20 * 60).stop_punctuality == 7 / 8
    assert figures(LATE).back_at == 9 * 3600 + 9 * 60


def test_money_appears_only_at_the_user_s_rates():
    turned = {"1": "A 08:00, B 08:10 >2", "2": "B 08:43, A 08:52"}
    assert figures(turned).money is None
    priced = figures(turned, cancelled_train=100, train_km=2, delay_minute=10)
    assert priced.money == 2 * 100 + priced.km_lost * 2 + 2 * 10


def test_the_unavoidable_runs_do_not_change_with_the_weights(limburg):
    case = read_scenario(samples()["limburg"].scenarios["bk-lut"])
    found = {
        key_figures(
            limburg, own, reschedule(limburg, own, work_limit=1, time_limit=30)
        ).unavoidable_runs
        for cancel in (1, 100, 1_000_000)
        for own in [varied(case, weights={"cancel": cancel})]
    }
    assert len(found) == 1 and found != {0}
