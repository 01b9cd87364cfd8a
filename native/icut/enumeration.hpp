#pragma once

#include "incumbent.hpp"

namespace bench::icut {

// Lists the integer points of a bounded program in which no row has two continuous columns.
// Each continuous column then has a best value of its own, so no linear program is needed.
//
// The search starts at the lower bounds and raises one column at a time, the most profitable
// first. It leaves a branch where a packing row is broken: one with positive entries only, all
// on integer columns.
class Enumeration {
public:
    // Whether the program has that form, with few integer columns outside the packing rows.
    static bool applies(const Milp& milp) {
        Flags covered(milp.cost.size());
        for (const Row& row : milp.rows) {
            const auto continuous = [&](Entry e) { return !milp.integer[e.index]; };
            if (std::count_if(row.begin(), row.end(), continuous) > 1) return false;
            if (is_packing(milp, row))
                for (Entry e : row) covered[e.index] = true;
        }
        double uncovered_points = 1;
        for (int j = 0; j < count(covered); ++j)
            if (milp.integer[j] && !covered[j])
                uncovered_points *= milp.box.upper[j] - milp.box.lower[j] + 1;
        return uncovered_points <= 256;
    }

    Enumeration(const Milp& milp, Incumbent& incumbent)
        : milp_(milp),
          incumbent_(incumbent),
          n_(count(milp.cost)),
          columns_(transposed(milp.rows, n_)),
          packing_(n_),
          plain_(n_),
          neighbours_(n_),
          slack_(milp.rhs),
          point_(milp.box.lower),
          empty_(n_) {
        for (int i = 0; i < count(milp.rows); ++i) {
            int continuous = -1;
            for (Entry e : milp.rows[i]) {
                if (milp.integer[e.index])
                    slack_[i] -= e.value * point_[e.index];
                else
                    continuous = e.index;
            }
            const bool packing = is_packing(milp, milp.rows[i]);
            for (Entry e : milp.rows[i]) {
                if (continuous >= 0)
                    neighbours_[e.index].push_back(continuous);
                else
                    (packing ? packing_ : plain_)[e.index].push_back({i, e.value});
            }
            if (continuous < 0 && !packing) violations_ += violated(i, slack_[i]);
        }
        for (auto& list : neighbours_) {
            std::sort(list.begin(), list.end());
            list.erase(std::unique(list.begin(), list.end()), list.end());
        }
        value_ = dot(milp.cost, point_);
        for (int j = 0; j < n_; ++j)
            if (!milp.integer[j]) optimise_column(j);
    }

    // Whether every point was seen.
    bool run() {
        std::vector<Step> steps;
        for (int j = 0; j < n_; ++j)
            if (milp_.integer[j]) steps.push_back({j, 0});
        offer();
        search(steps.data(), steps.data() + steps.size(), 0);
        return !too_deep_ && !incumbent_.stopped();
    }

private:
    // The relative error that the running cost may have gathered.
    static constexpr double kDrift = 1e-8;

    struct Step {
        int column;
        double value;
    };

    static bool is_packing(const Milp& milp, const Row& row) {
        return std::all_of(row.begin(), row.end(),
                           [&](Entry e) { return milp.integer[e.index] && e.value > 0; });
    }

    void search(const Step* first, const Step* last, int depth) {
        std::vector<Step> steps;
        for (; first != last && !incumbent_.stopped(); ++first) {
            if (!fits(first->column)) continue;
            shift(first->column, 1);
            offer();
            steps.push_back({first->column, value_});
            shift(first->column, -1);
        }
        std::sort(steps.begin(), steps.end(), [](Step a, Step b) { return a.value < b.value; });
        too_deep_ |= depth > 1000;
        last = steps.data() + steps.size();
        for (first = steps.data(); first != last && !too_deep_ && !incumbent_.stopped(); ++first) {
            const int j = first->column;
            shift_packing(j, 1);
            const bool leaf = std::none_of(first, last, [&](Step s) { return fits(s.column); });
            shift_packing(j, -1);
            if (leaf) continue;
            shift(j, 1);
            search(first, last, depth + 1);
            shift(j, -1);
        }
    }

    bool violated(int i, double slack) const {
        return slack < -row_tolerance(std::abs(milp_.rhs[i]));
    }

    bool fits(int j) {
        incumbent_.spend(4 + packing_[j].size());
        return point_[j] < milp_.box.upper[j] &&
               std::none_of(
                   packing_[j].begin(), packing_[j].end(),
                   [&](Entry e) { return violated(e.index, slack_[e.index] - e.value); });
    }

    void shift_packing(int j, double step) {
        point_[j] += step;
        for (Entry e : packing_[j]) slack_[e.index] -= step * e.value;
    }

    void shift(int j, double step) {
        point_[j] += step;
        value_ += step * milp_.cost[j];
        for (Entry e : plain_[j]) violations_ -= violated(e.index, slack_[e.index]);
        for (Entry e : columns_[j]) slack_[e.index] -= step * e.value;
        for (Entry e : plain_[j]) violations_ += violated(e.index, slack_[e.index]);
        for (int continuous : neighbours_[j]) optimise_column(continuous);
        incumbent_.spend(20 + 8 * columns_[j].size());
    }

    // Gives a continuous column its best value.
    void optimise_column(int j) {
        double lower = milp_.box.lower[j], upper = milp_.box.upper[j];
        for (Entry e : columns_[j]) {
            const double limit = slack_[e.index] / e.value;
            if (e.value > 0)
                upper = std::min(upper, limit);
            else
                lower = std::max(lower, limit);
        }
        violations_ -= empty_[j];
        violations_ += empty_[j] = lower > upper + kLpError * (1 + std::abs(upper));
        const double best =
            std::clamp(milp_.cost[j] < 0 ? upper : lower, milp_.box.lower[j], milp_.box.upper[j]);
        value_ += milp_.cost[j] * (best - std::exchange(point_[j], best));
    }

    // The running sums drift, so they only screen a point, which is then computed afresh.
    void offer() {
        if (violations_ || value_ >= incumbent_.cutoff() + kDrift * (1 + std::abs(value_))) return;
        for (int i = 0; i < count(slack_); ++i) {
            slack_[i] = milp_.rhs[i];
            for (Entry e : milp_.rows[i])
                if (milp_.integer[e.index]) slack_[i] -= e.value * point_[e.index];
        }
        for (int j = 0; j < n_; ++j)
            if (!milp_.integer[j]) optimise_column(j);
        value_ = dot(milp_.cost, point_);
        incumbent_.offer(point_);
        incumbent_.spend(20 * slack_.size());
    }

    const Milp& milp_;
    Incumbent& incumbent_;
    int n_;
    Matrix columns_, packing_, plain_;  // The last two: in the rows without a continuous column.
    std::vector<std::vector<int>> neighbours_;
    Vector slack_, point_;
    Flags empty_;
    double value_ = 0;
    int violations_ = 0;
    bool too_deep_ = false;
};

}  // namespace bench::icut
