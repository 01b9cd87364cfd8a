#pragma once

#include "milp.hpp"

namespace bench::icut {

// Tightens the box by one row and calls `changed` with each column. False if the row cannot hold.
// A continuous column only gets a loose bound where it has none, so no rounding error builds up.
template <class Changed>
bool propagate(const Row& row, double rhs, const Flags& integer, Box& box, Changed changed) {
    constexpr double kLooseness = 1e-3;
    if (rhs == kInfinity) return true;
    Sum min_activity;
    int unbounded = 0;
    double widest = 0;
    for (Entry e : row) {
        const double term = box.min_term(e);
        if (std::isinf(term))
            ++unbounded;
        else
            min_activity.add(term);
        widest = std::max(widest, std::abs(e.value) * (box.upper[e.index] - box.lower[e.index]));
    }
    if (unbounded == 0 && min_activity.exceeds(rhs)) return false;
    const double slack =
        rhs - min_activity.value + row_tolerance(min_activity.size + std::abs(rhs));
    if (unbounded > 1 || widest <= slack) return true;
    for (Entry e : row) {
        const int j = e.index;
        const double sign = e.value > 0 ? 1 : -1, from = (sign > 0 ? box.lower : box.upper)[j];
        double& bound = (sign > 0 ? box.upper : box.lower)[j];
        if (unbounded == 1 && !std::isinf(from)) continue;
        double implied = (unbounded ? 0 : sign * from) + slack / std::abs(e.value);
        if (integer[j])
            implied = std::floor(implied + kFeasibility);
        else if (std::isinf(bound))
            implied += kLooseness * (1 + std::abs(implied));
        else
            continue;
        if (implied >= sign * bound || std::abs(implied) > kLargestBound) continue;
        bound = sign * implied;
        if (box.lower[j] > box.upper[j]) return false;
        changed(j);
    }
    return true;
}

// A program without its fixed columns and redundant rows. It has an optimum of the original.
struct Presolved {
    Matrix rows;
    Flags integer;
    Vector rhs, cost;
    Box box;
    std::vector<int> columns;  // Their places in the original.
    double constant = 0;
};

// Marks the rows that can bind, and fixes each column that none of them keeps from its best bound.
inline bool fix_dominated_columns(Milp& milp, Flags& binding) {
    Box& box = milp.box;
    Flags up_locked(milp.cost.size()), down_locked(milp.cost.size());
    for (int i = 0; i < count(milp.rows); ++i) {
        if (!binding[i] || !(binding[i] = box.max_activity(milp.rows[i]) > milp.rhs[i])) continue;
        for (Entry e : milp.rows[i]) (e.value > 0 ? up_locked : down_locked)[e.index] = true;
    }
    bool any = false;
    for (int j = 0; j < count(milp.cost); ++j) {
        if (box.fixed(j)) continue;
        if (milp.cost[j] >= 0 && !down_locked[j] && std::isfinite(box.lower[j]))
            box.upper[j] = box.lower[j];
        else if (milp.cost[j] <= 0 && !up_locked[j] && std::isfinite(box.upper[j]))
            box.lower[j] = box.upper[j];
        any |= box.fixed(j);
    }
    return any;
}

// Leaves the values of the fixed columns in the box of `milp`. Nothing if it is infeasible.
inline std::optional<Presolved> presolve(Milp& milp) {
    Box& box = milp.box;
    if (!tighten(milp.rows, milp.rhs, milp.integer, box)) return std::nullopt;
    Flags binding(milp.rows.size(), true);
    for (int round = 0; fix_dominated_columns(milp, binding) && round < 3;) ++round;

    Presolved small;
    std::vector<int> place(milp.cost.size(), -1);
    for (int j = 0; j < count(milp.cost); ++j) {
        if (box.fixed(j)) {
            small.constant += milp.cost[j] * box.lower[j];
            continue;
        }
        place[j] = count(small.columns);
        small.columns.push_back(j);
        small.integer.push_back(milp.integer[j]);
        small.cost.push_back(milp.cost[j]);
        small.box.lower.push_back(box.lower[j]);
        small.box.upper.push_back(box.upper[j]);
    }
    for (int i = 0; i < count(milp.rows); ++i) {
        if (!binding[i]) continue;
        Row row;
        row.reserve(std::min(milp.rows[i].size(), small.columns.size()));
        Sum fixed;
        for (Entry e : milp.rows[i]) {
            if (place[e.index] >= 0)
                row.push_back({place[e.index], e.value});
            else
                fixed.add(e.value * box.lower[e.index]);
        }
        if (row.empty() && fixed.exceeds(milp.rhs[i])) return std::nullopt;
        if (row.empty()) continue;
        small.rows.push_back(std::move(row));
        small.rhs.push_back(residual_rhs(milp.rhs[i], fixed));
    }
    return small;
}

}  // namespace bench::icut
