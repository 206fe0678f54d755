"""One made-up blockage with a plan that shows each kind of change.

B–C is blocked from 08:00 to 09:00. Train 1 turns at B into 2, which leaves two minutes late and
is on time again at Z. Train 3 is cancelled, and train 5 runs as planned, after midnight.
"""

from tests.railways import blockage, halt, make_plan, railway, scenario, station, train

NETWORK = railway(
    [station("Z", yard=True), halt("P"), station("A"), station("B"), station("C"), station("D")],
    train(
        "1", "Z 08:00, (P) 08:03, A 08:06-08:07, B 08:12-08:13, C 08:18-08:19, D 08:24", next="2"
    ),
    train("2", "D 08:30, C 08:35-08:36, B 08:41-08:42, A 08:47-08:51, (P) 08:54, Z 08:57"),
    train("3", "B 08:30, C 08:35", line="M"),
    train("5", "B 23:58, C 24:03", line="N"),
)
SCENARIO = scenario(blockage("B", "C", "08:00", "09:00"))
CHANGES = {
    "1": "Z 08:00, P 08:03, A 08:06-08:07, B 08:12 >2",
    "2": "B 08:44, A 08:49-08:51, P 08:54, Z 08:57",
    "3": "",
}
PLAN = make_plan(NETWORK, SCENARIO, CHANGES)
