#pragma once

#include <algorithm>

// The tolerances of the C++. Absolute ones apply to the scaled program. The first three are those
// of solvers/branch_and_bound/tolerances.py, and a test keeps them equal.
namespace bench::icut {

// A row may be violated by the first, plus the second as a share of its terms, but by no more than
// the third, so that a row of integers holds exactly at any size.
constexpr double kFeasibility = 1e-9, kRelativeFeasibility = 1e-12, kLargestViolation = 0.25;

inline double row_tolerance(double size) {
    return std::min(kFeasibility + kRelativeFeasibility * size, kLargestViolation);
}

// Costs that are not whole are equal within this share of their terms, plus `kFeasibility`.
constexpr double kRelativeOptimality = 1e-11;

// The rounding error of a sum is taken to be at most this share of its terms.
constexpr double kRounding = 1e-13;

// The relative error of a number that is not whole: a few roundings to a double.
constexpr double kDataError = 1e-15;

// Where terms of more than this total size cancel, that error is no longer far below
// `kFeasibility`.
constexpr double kCancellingSize = 1e4;

// A bound beyond this counts as infinite, since its rounding error is near a whole unit.
constexpr double kLargestBound = 1e12;

// The tolerances below steer the search, and a wrong guess costs only time.

// A value from a linear program, ours or SCIP's, may be off by this much.
constexpr double kLpError = 1e-6;

// A step must lower the follower's cost, or use a row's slack, by this much to count.
constexpr double kLeastChange = 1e-3;

// The least relative violation of a useful cut: SCIP might ignore a smaller one.
constexpr double kCutViolation = 1e-5;

// The largest ratio of two coefficients of a cut (Fischetti, Ljubić, Monaci and Sinnl, 2017).
constexpr double kWidestCutSpan = 1e6;

// Dividing by a smaller pivot would leave too few correct digits.
constexpr double kSmallestPivot = 1e-10;

}  // namespace bench::icut
