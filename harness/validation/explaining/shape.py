"""Which rows and columns of a program are of each kind."""

from collections import Counter
from functools import cached_property

import numpy as np

from bench.harness.validation.cases.edits import Mask, follower_column_mask, follower_row_mask
from bench.harness.validation.cases.program_case import ProgramCase
from bench.mps_export.program import Floats

LARGE = 1000
"""From this size on a number is large, and from this ratio within a row it is a big M."""
FAR = 500
"""A column all of whose values are at least this far from 0 has far bounds."""
_TINY = 0.06
"""A continuous column is badly scaled if its range, or each of its entries, is at most this."""


def is_fractional(numbers: Floats) -> Mask:
    return np.not_equal(numbers, np.round(numbers))


class Shape:
    """The kinds of a program's rows and columns. Most properties are a mask over either."""

    def __init__(self, case: ProgramCase) -> None:
        self.case, self.program = case, case.program
        program = case.program
        self.lower, self.upper = program.column_lower, program.column_upper
        self.integer = program.integer
        self.followers, self.follower_rows = (
            follower_column_mask(program),
            follower_row_mask(program),
        )
        self.entry_rows = np.repeat(
            np.arange(len(program.row_names)), np.diff(program.matrix.indptr)
        )
        self.entry_columns, self.entries = program.matrix.indices, program.matrix.data
        self.has_lower, self.has_upper = (
            np.isfinite(program.row_lower),
            np.isfinite(program.row_upper),
        )

    def rows_with(self, entries: Mask) -> Mask:
        rows = self.entry_rows[entries & (self.entries != 0)]
        return np.bincount(rows, minlength=len(self.follower_rows)) > 0

    def columns_in(self, rows: Mask) -> Mask:
        columns = self.entry_columns[rows[self.entry_rows] & (self.entries != 0)]
        return np.bincount(columns, minlength=len(self.followers)) > 0

    def row(self, i: int) -> slice:
        """Where the row lies among the entries."""
        return slice(*self.program.matrix.indptr[i : i + 2])

    @cached_property
    def linking(self) -> Mask:
        return self.columns_in(self.follower_rows) & ~self.followers

    @property
    def follower_surplus(self) -> int:
        """By how many the follower's integer columns outnumber the leader's."""
        return int((self.integer & self.followers).sum() - (self.integer & ~self.followers).sum())

    @cached_property
    def binary(self) -> Mask:
        binary: Mask = self.program.integer & (self.lower == 0) & (self.upper == 1)
        return binary

    @cached_property
    def wide(self) -> Mask:
        width = self.upper - self.lower
        return (width >= LARGE - 10) & np.isfinite(width)

    @cached_property
    def far(self) -> Mask:
        return (self.lower >= FAR) | (self.upper <= -FAR)

    @cached_property
    def units(self) -> Floats:
        """The power of ten that brings each badly scaled column to an ordinary scale, else 1."""
        width, (largest, smallest) = self.upper - self.lower, np.zeros((2, len(self.lower)))
        smallest += np.inf
        np.maximum.at(largest, self.entry_columns, np.abs(self.entries))
        np.minimum.at(smallest, self.entry_columns, np.abs(self.entries))
        is_narrow, has_tiny_entries = (
            (width > 0) & (width <= _TINY),
            (largest > 0) & (largest <= _TINY),
        )
        is_steep = np.isinf(width) & np.isfinite(smallest) & (smallest >= LARGE)
        sizes = np.select(
            [is_narrow, has_tiny_entries, is_steep],
            [1 / np.where(is_narrow, width, 1), largest, smallest],
            1,
        )
        powers = np.where(
            is_narrow, np.ceil(np.log10(sizes) - 1e-9), np.floor(np.log10(sizes) + 1e-9)
        )
        return np.where(self.integer, 1.0, 10.0**powers)

    @cached_property
    def holds_leader(self) -> Mask:
        return self.rows_with(~self.followers[self.entry_columns])

    @cached_property
    def singletons(self) -> Mask:
        """The rows that could be a bound: they hold one column, and are of its level."""
        is_alone = np.bincount(self.entry_rows, minlength=len(self.follower_rows)) == 1
        singletons: Mask = is_alone & ~self.empty_rows & (self.follower_rows == self.holds_follower)
        return singletons

    @property
    def is_separable(self) -> bool:
        """Whether the follower has rows and several columns, but no row that holds two of them."""
        own = self.follower_rows[self.entry_rows] & self.followers[self.entry_columns]
        return bool(
            self.followers.sum() > 1 and np.bincount(self.entry_rows[own]).max(initial=0) == 1
        )

    @property
    def is_one_signed(self) -> bool:
        """Whether, in the follower's rows as ≤ rows, each level's entries all have one sign."""
        own = self.follower_rows[self.entry_rows]
        signs = np.sign(self.entries) * np.where(self.has_upper, 1, -1)[self.entry_rows]
        blocks = (signs[own & (self.followers[self.entry_columns] == f)] for f in (False, True))
        return own.sum() > 2 and all(len(set(block.tolist())) <= 1 for block in blocks)

    @cached_property
    def empty_columns(self) -> Mask:
        return ~self.columns_in(np.ones_like(self.follower_rows))

    @cached_property
    def empty_rows(self) -> Mask:
        return ~self.rows_with(self.entries != 0)

    @cached_property
    def holds_follower(self) -> Mask:
        return self.rows_with(self.followers[self.entry_columns])

    @cached_property
    def equalities(self) -> Mask:
        return np.equal(self.program.row_lower, self.program.row_upper)

    @cached_property
    def ranges(self) -> Mask:
        return self.has_lower & self.has_upper & ~self.equalities

    @cached_property
    def largest(self) -> Floats:
        """The size of each row's largest entry."""
        largest = np.zeros(len(self.follower_rows))
        np.maximum.at(largest, self.entry_rows, np.abs(self.entries))
        return largest

    @cached_property
    def big_m(self) -> Mask:
        sizes, largest = np.abs(self.entries), self.largest[self.entry_rows]
        is_m = (sizes == largest) & (sizes >= LARGE) & self.program.integer[self.entry_columns]
        sides = np.abs([self.program.row_lower, self.program.row_upper])
        small_side = ((sides > 0) & (sides * LARGE <= self.largest)).any(axis=0)
        is_alone = np.diff(self.program.matrix.indptr) == 1
        has_small = self.rows_with(sizes * LARGE <= largest) | (small_side & is_alone)
        big_m: Mask = self.rows_with(is_m) & has_small
        return big_m

    @cached_property
    def common_factors(self) -> Floats:
        """The greatest common divisor of each row's entries, or 1 if they are not all whole."""
        whole = ~is_fractional(self.entries) & (np.abs(self.entries) < 2**53)
        factors = np.zeros(len(self.follower_rows), dtype=np.int64)
        np.gcd.at(factors, self.entry_rows, np.where(whole, self.entries, 1).astype(np.int64))
        return np.maximum(factors, 1).astype(float)

    @cached_property
    def repeats(self) -> Mask:
        """Of equal rows, all but one, which is the follower's if any is."""
        program, seen = self.program, Counter[object]()
        repeats = np.zeros_like(self.follower_rows)
        for i in np.argsort(~self.follower_rows, kind="stable").tolist():
            terms = zip(self.entry_columns[self.row(i)], self.entries[self.row(i)], strict=True)
            key = frozenset(terms), program.row_lower[i], program.row_upper[i]
            repeats[i] = seen[key] > 0
            seen[key] += 1
        return repeats
