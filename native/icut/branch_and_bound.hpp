#pragma once

#include <array>

#include "incumbent.hpp"
#include "presolve.hpp"
#include "simplex.hpp"

namespace bench::icut {

// Depth-first branch-and-bound with propagation, reduced-cost fixing and pseudocosts.
class BranchAndBound {
public:
    BranchAndBound(const Milp& milp, Incumbent& incumbent)
        : milp_(milp),
          incumbent_(incumbent),
          n_(count(milp.cost)),
          simplex_(milp),
          columns_(transposed(milp.rows, n_)),
          queued_(milp.rows.size()),
          point_(n_),
          pseudocosts_(n_) {
        mixed_ = std::count(milp.integer.begin(), milp.integer.end(), 0) > 0;
    }

    // Whether the whole tree was searched, with every pruning proved.
    bool run() {
        search(milp_.box, 0, {});
        return !doubtful_ && !incumbent_.stopped();
    }

private:
    static constexpr int kMaxDepth = 2000;

    struct Branch {
        int column = -1;
        bool up = false;
        double distance = 0, parent_bound = 0;
    };

    struct Pseudocost {
        double gain = 0, trials = 0;
    };

    void search(Box box, int depth, Branch branch) {
        if (branch.column >= 0) enqueue(branch.column);
        if (incumbent_.stopped() || !propagate_queue(box)) return;
        double bound = solve_relaxation(box);
        update_pseudocosts(branch, bound);
        if (bound >= incumbent_.cutoff()) return;

        int j = choose_column(box, kLpError);
        if (j < 0) {
            if (mixed_) {
                simplex_.refactor();
                if ((bound = solve_relaxation(box)) >= incumbent_.cutoff()) return;
            }
            offer(box);
            if (bound >= incumbent_.cutoff() || incumbent_.stopped()) return;
            j = choose_column(box, -1);
            if (j < 0 && !mixed_) return;  // The box is one point, and that was offered.
            // A whole cost is the same throughout the box, and exact where the bound is not.
            if (j < 0 && incumbent_.integral_cost() &&
                dot(milp_.cost, point_) >= incumbent_.cutoff())
                return;
        }
        if (j < 0 || depth == kMaxDepth) {
            doubtful_ = true;
            return;
        }
        const double value = clamped(box, j), split = std::min(std::floor(value), box.upper[j] - 1);
        fix_by_reduced_costs(box, bound, j);
        const bool up_first = value - split > 0.5;
        for (bool up : {up_first, !up_first}) {
            if (bound >= incumbent_.cutoff()) return;
            Box child = box;
            (up ? child.lower : child.upper)[j] = split + up;
            search(std::move(child), depth + 1, {j, up, std::abs(split + up - value), bound});
        }
    }

    // A proved lower bound of the box.
    double solve_relaxation(const Box& box) {
        const auto status = simplex_.solve(box, incumbent_.cutoff());
        const bool empty =
            status == Simplex::Status::kInfeasible && simplex_.proves_infeasible(box, reduced_);
        const double bound = empty ? kInfinity : simplex_.bound(box, reduced_);
        incumbent_.spend(simplex_.take_work() + 20 * n_ + 200);
        return std::isnan(bound) ? -kInfinity : bound;
    }

    double clamped(const Box& box, int j) const {
        const double value = simplex_.value(j);
        return value > box.lower[j] ? std::min(value, box.upper[j]) : box.lower[j];
    }

    void offer(const Box& box) {
        for (int j = 0; j < n_; ++j)
            point_[j] = milp_.integer[j] ? std::round(clamped(box, j)) : clamped(box, j);
        incumbent_.offer(point_);
    }

    void update_pseudocosts(Branch branch, double bound) {
        const double gain = std::min(bound, incumbent_.cutoff()) - branch.parent_bound;
        if (branch.distance < kLpError || !std::isfinite(gain)) return;
        for (Pseudocost* cost : {&pseudocosts_[branch.column][branch.up], &average_}) {
            cost->gain += std::max(gain, 0.0) / branch.distance;
            cost->trials += 1;
        }
    }

    // The best unfixed integer column that is further than `distance` from an integer, or -1.
    int choose_column(const Box& box, double distance) const {
        const double usual = (average_.gain + kLpError) / (average_.trials + 1);
        int best = -1;
        double highest = -1;
        for (int j = 0; j < n_; ++j) {
            if (!milp_.integer[j] || box.fixed(j)) continue;
            const double value = clamped(box, j), fraction = value - std::floor(value);
            if (std::min(fraction, 1 - fraction) <= distance) continue;
            double score = fraction * (1 - fraction);
            for (const Pseudocost& cost : pseudocosts_[j])
                score *= (cost.gain + usual) / (cost.trials + 1);
            if (score > highest) highest = score, best = j;
        }
        return best;
    }

    void fix_by_reduced_costs(Box& box, double bound, int spared) {
        const double gap = incumbent_.cutoff() - bound;
        for (int j = 0; j < n_; ++j) {
            const double rate = std::abs(reduced_[j]);
            if (!milp_.integer[j] || j == spared || rate * (box.upper[j] - box.lower[j]) <= gap)
                continue;
            const double steps = std::floor(gap / rate + kLpError);
            if (reduced_[j] > 0)
                box.upper[j] = std::min(box.upper[j], box.lower[j] + steps);
            else
                box.lower[j] = std::max(box.lower[j], box.upper[j] - steps);
        }
    }

    void enqueue(int j) {
        for (Entry e : columns_[j])
            if (!std::exchange(queued_[e.index], true)) queue_.push_back(e.index);
    }

    bool propagate_queue(Box& box) {
        bool feasible = true;
        for (int next = 0; next < count(queue_); ++next) {
            const int i = queue_[next];
            if (feasible && next < 3 * count(milp_.rows)) {
                feasible = propagate(milp_.rows[i], milp_.rhs[i], milp_.integer, box,
                                     [&](int j) { enqueue(j); });
                incumbent_.spend(6 * milp_.rows[i].size());
            }
            queued_[i] = false;
        }
        queue_.clear();
        return feasible;
    }

    const Milp& milp_;
    Incumbent& incumbent_;
    int n_;
    Simplex simplex_;
    Matrix columns_;
    std::vector<int> queue_;
    Flags queued_;
    Vector point_, reduced_;
    std::vector<std::array<Pseudocost, 2>> pseudocosts_;
    Pseudocost average_;
    bool mixed_, doubtful_ = false;
};

}  // namespace bench::icut
