#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "tolerances.hpp"

namespace bench::icut {

struct Entry {
    int index;
    double value;
};

using Vector = std::vector<double>;
using Flags = std::vector<char>;
using Row = std::vector<Entry>;
using Matrix = std::vector<Row>;

constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class Container>
int count(const Container& container) {
    return static_cast<int>(container.size());
}

struct Box {
    Vector lower, upper;

    bool fixed(int j) const { return lower[j] == upper[j]; }
    double min_term(Entry e) const { return e.value * (e.value > 0 ? lower : upper)[e.index]; }
    double max_term(Entry e) const { return e.value * (e.value > 0 ? upper : lower)[e.index]; }

    double max_activity(const Row& row) const {
        double sum = 0;
        for (Entry e : row) sum += max_term(e);
        return sum;
    }
};

// A sum, with the size of its terms for the tolerance.
struct Sum {
    double value = 0, size = 0;

    void add(double term) {
        value += term;
        size += std::abs(term);
    }
    bool exceeds(double limit) const { return value > limit + row_tolerance(size); }
};

// The right-hand side less the terms of fixed columns. Where large terms cancel, their rounding
// error must not decide what is feasible: a short decimal within that error is taken as meant, and
// else the error is added.
inline double residual_rhs(double rhs, Sum fixed) {
    constexpr double kGrid = 64e4;  // Four decimals, in a row that was divided by up to 64.
    const double residual = rhs - fixed.value, error = kDataError * fixed.size;
    if (fixed.size <= kCancellingSize || residual == std::floor(residual)) return residual;
    const double decimal = std::round(residual * kGrid) / kGrid;
    return std::abs(decimal - residual) <= error ? decimal : residual + error;
}

inline Sum activity(const Row& row, const Vector& point) {
    Sum sum;
    for (Entry e : row) sum.add(e.value * point[e.index]);
    return sum;
}

inline double dot(const Vector& a, const Vector& b) {
    double sum = 0;
    for (int j = 0; j < count(a); ++j) sum += a[j] * b[j];
    return sum;
}

inline Matrix transposed(const Matrix& rows, int num_columns) {
    Matrix columns(num_columns);
    for (int i = 0; i < count(rows); ++i)
        for (Entry e : rows[i]) columns[e.index].push_back({i, e.value});
    return columns;
}

}  // namespace bench::icut
