#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "grain.hpp"

namespace bench::hitting_set {

// The fractional knapsack: the most that some sites' gains can add up to within a budget.
class Knapsack {
public:
    Knapsack(const std::vector<double>& costs, double spending_limit) : costs_(costs) {
        const double grain = grain_of(costs);
        if (grain > 0) unspendable_ = std::fmod(spending_limit, grain);
        if (unspendable_ > grain - kRounding * spending_limit) unspendable_ = 0;
    }

    double rate(int site, double gain) const {
        return costs_[site] > 0 ? gain / costs_[site] : std::numeric_limits<double>::infinity();
    }

    void clear() { items_.clear(); }
    void add(int site, double gain) { items_.push_back({rate(site, gain), gain, costs_[site]}); }

    // `room` is the spending limit less the cost of some sites. The first few items mostly settle
    // the question, so they are picked one by one and not sorted.
    bool exceeds(double goal, double room) {
        room = std::max(0.0, room - unspendable_);
        double sum = 0;
        for (auto next = items_.begin(); next != items_.end() && sum <= goal; ++next) {
            const auto by_rate = [](const Item& a, const Item& b) { return a.rate < b.rate; };
            std::iter_swap(next, std::max_element(next, items_.end(), by_rate));
            if (next->cost > room) return sum + next->gain * (room / next->cost) > goal;
            room -= next->cost;
            sum += next->gain;
        }
        return sum > goal;
    }

private:
    struct Item {
        double rate, gain, cost;
    };

    const std::vector<double>& costs_;
    double unspendable_ = 0;  // The part of the limit above the last multiple of the costs' grain.
    std::vector<Item> items_;
};

}  // namespace bench::hitting_set
