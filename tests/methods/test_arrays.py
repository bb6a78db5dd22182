"""Sorting and grouping arrays, and strings as arrays, against plain Python."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexdb.methods import arrays
from lexdb.methods.strings import Strings

TYPES = np.int8, np.int64, np.uint64, np.float32, np.float64, np.bool_
ROWS = st.tuples(
    st.sampled_from([-128, 0, 127]),
    st.sampled_from([-(2**63), -1, 0, 2**40, 2**63 - 1]),
    st.sampled_from([0, 1, 2**63, 2**64 - 1]),
    st.sampled_from([-2.5, -0.0, 0.0, 0.5]),
    st.sampled_from([-np.inf, -1e-300, 0.0, 1.0, 1 + 1e-15]),
    st.booleans(),
)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(ROWS, max_size=30), st.permutations(range(len(TYPES))), st.integers(1, len(TYPES)))
def test_rows_are_sorted_and_numbered_as_tuples_are(rows, shuffled, width):
    columns = [np.array([row[i] for row in rows], TYPES[i]) for i in shuffled[:width]]
    rows = [tuple(row[i] for i in shuffled[:width]) for row in rows]
    assert arrays.stable_order(*columns).tolist() == sorted(range(len(rows)), key=rows.__getitem__)
    firsts, numbers = arrays.number_keys(*columns)
    assert firsts.tolist() == [rows.index(row) for row in sorted(set(rows))]
    assert [rows[first] for first in firsts[numbers]] == rows
    assert arrays.tally(*columns).tolist() == [Counter(rows)[row] for row in rows]


@pytest.mark.parametrize("size", [0, 5, 60_000])
def test_values_are_found_in_short_and_long_arrays(size):
    known, values = 2 * np.arange(size), np.array([8, -1, 3, 0, 2 * size])
    assert arrays.position_in(known, values).tolist() == ([4, -1, -1, 0, -1] if size else [-1] * 5)
    assert arrays.among(values, known[::-1]).tolist() == np.isin(values, known).tolist()


def test_every_part_has_some_weight():
    assert arrays.parts_of(np.array([0, 3, 1, 9, 0, 3, 0]), 4).tolist() == [0, 0, 0, 1, 2, 2, 2]
    assert arrays.parts_of(np.array([0, 0]), 4).tolist() == [0, 0]


def test_strings_are_found_and_read_back():
    listed = ["", "𠮷野", "a\0b", "を", "をば", "1", ""]
    strings = Strings.of(listed)
    assert list(strings) == [strings[i] for i in range(len(strings))] == listed
    assert list(strings.take(np.array([3, 0, 1]))) == ["を", "", "𠮷野"]
    assert np.flatnonzero(strings.among(["を", "𠮷野", "がば"])).tolist() == [1, 3]
    assert strings.count(str.isalpha).tolist() == [0, 2, 2, 1, 2, 0, 0]
