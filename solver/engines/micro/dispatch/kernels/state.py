"""The records and arrays that the kernels share. `arrays.py` fills them from a problem."""

from typing import Any, NamedTuple

import numpy as np

NONE = -1
FOREVER = 10**12

Records = np.ndarray[Any, np.dtype[np.void]]
Numbers = np.ndarray[Any, np.dtype[np.int64]]


def _record(floats: str = "", times: str = "", counts: str = "") -> np.dtype[np.void]:
    groups = ((floats, np.float64), (times, np.int64), (counts, np.int32))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# The problem. A pair `first_x`, `end_x` is a range in the array of that name.

# `price` includes the dislike. `reward` and `required` are what its tasks save.
# It is `tied` if something later in time can hold it back: a longest duration, deadline or wait.
OPERATION = _record(
    "price reward",
    "opens closes least most deadline",
    "tail head deadline_event required tied first_booking end_booking "
    "first_term end_term first_task end_task first_role end_role",
)
NODE = _record(counts="event is_end first_leaving end_leaving first_coming end_coming")
TERM = _record("weight step", "due")
# A wait's points are the one before, the one after, and then those that make it lapse.
WAIT = _record(times="gap", counts="first_point end_point")
POINT = _record(times="time limit", counts="wait first_member end_member")

# The schedule. Times belong to nodes, and the last node stands for time zero.

# A unit is at a node at `time`, and leaves by `operation`. If that is a `stub`, it only keeps the
# place of a unit that has no way on yet. `timed_from` is the node from which a deadline runs.
VISIT = _record(times="time stamp", counts="unit operation previous stub timed_from")
# One for each claim and each reservation, and two that close each resource's list, which is in
# the order of use. It lasts from `lead` before its tail to `release` after its head. `unit` is
# NONE while it is not in use, and less than that if it belongs to no unit.
BOOKING = _record(times="lead release stamp", counts="tail head resource unit before after")
# `hint` is the booking at which the last look-up ended.
RESOURCE = _record(counts="first hint")
# `operation` can do it. If `unit` is not NONE, they did it last, and may still be doing so.
TASK = _record("penalty", "search first_time", "required operation unit")
# A path with a gap in it stops at `last`, and goes on from `rejoins` to `final`.
UNIT = _record(counts="start last rejoins final")

# Working memory.

ENTRY = _record("key", counts="rank item")
ARC = _record(times="gap", counts="node")
MARK = _record(times="phase guide", counts="queued count pushed_by loose unsaved")
# From here an end costs at least `cost`, plus `slope` for each unit of time after `due`.
ESTIMATE = _record(
    "cost slope due", "search earliest", "required leads_on cursor caller first_label"
)
# A unit that starts `operation` at `start` can leave its head from `time` to `until`. After
# `free_until` it pushes the booking `rival`. It has pushed the unit `pushed` by `shift`, from
# `pushed_from` on, and has waited for events up to `floor`. Leaving after `slack_until` means
# starting earlier operations later, which costs `slack_price`.
LABEL = _record(
    "cost slack_price",
    "start next_start time until free_until slack_until deadline floor shift pushed_from",
    "node operation parent sibling required deadline_event rival pushed",
)
# `cost` counts from the schedule that was loaded. `second` is what a typical unit of
# time costs. `late` is the node at which retiming failed.
STATUS = _record(
    "cost best_cost second dislike noise push_price rejoin_price",
    "random salt stamp phase search effort minute overlap faults best_faults improvements "
    "visits_saved bookings_saved unsaved queued loose seeds arcs labels late "
    "alone keeps_tasks",
)
TUNING = _record("a b c d e f g h i j k l m n o p")


class State(NamedTuple):
    operations: Records
    nodes: Records
    leaving: Numbers
    coming: Numbers
    terms: Records
    operation_tasks: Numbers
    roles: Numbers  # the points that an operation is a member of
    waits: Records
    points: Records
    members: Numbers

    visits: Records
    bookings: Records
    resources: Records
    tasks: Records
    units: Records
    best: Records  # visits

    status: Records
    tuning: Records
    saved_visits: Records
    saved_visit_at: Numbers
    saved_bookings: Records
    saved_booking_at: Numbers
    unsaved: Numbers  # nodes that differ from `best`
    queue: Records
    arcs: Records
    marks: Records
    loose: Numbers  # nodes that may be later than they need be
    seeds: Numbers  # nodes that may be too early, or make others so
    estimates: Records
    usable: Numbers  # by place in `leaving`
    order: Numbers
    labels: Records
    group: Numbers
