import pickle

import numpy as np

from solver.model.plan import Blocking, BlockingTable

ROWS = (Blocking("1", "1", "a", -5, 40), Blocking("2", "1", "b", 30, 90))


def table(sections=("a", "b"), numbers=(0, 1)):
    columns = ((0, 1), (0, 0), numbers, (-5, 30), (40, 90))
    return BlockingTable(("1", "2"), ("1",), sections, tuple(map(np.array, columns)))


def test_it_reads_like_the_tuple_of_its_rows():
    rows = pickle.loads(pickle.dumps(table()))
    assert (tuple(rows), rows[-1], rows[:1], len(rows)) == (ROWS, ROWS[1], ROWS[:1], 2)
    assert (rows + ROWS[:1], ROWS[:1] + rows) == (ROWS + ROWS[:1], ROWS[:1] + ROWS)
    assert (hash(rows), repr(rows)) == (hash(ROWS), repr(ROWS))


def test_it_is_equal_by_its_rows_however_they_are_numbered():
    assert ROWS == table() == table(("c", "b", "a"), (2, 1))
    assert table() != table(("b", "a")) != ROWS
