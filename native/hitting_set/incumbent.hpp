#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <vector>

#include "grain.hpp"
#include "site_set.hpp"

namespace bench::hitting_set {

// The cheapest blocking proven feasible so far, shared by all workers.
template <int W>
class Incumbent {
public:
    using Set = SiteSet<W>;

    Incumbent(const std::vector<double>& costs, const Set& blocked)
        : costs_(costs), grain_(grain_of(costs)) {
        store(blocked);
    }

    void offer(const Set& blocked) {
        const std::lock_guard lock(mutex_);
        if (blocked.total(costs_.data()) < blocked_.total(costs_.data())) store(blocked);
    }

    Set blocked() const {
        const std::lock_guard lock(mutex_);
        return blocked_;
    }

    double cost() const { return blocked().total(costs_.data()); }

    // A node with this bound or more holds nothing cheaper.
    double cutoff() const { return cutoff_.load(std::memory_order_relaxed); }

    // The least that a blocking can cost if it costs `bound` or more.
    double rounded_up(double bound) const {
        return grain_ > 0 ? grain_ * std::ceil(bound * (1 - kRounding) / grain_) : bound;
    }

private:
    void store(const Set& blocked) {
        blocked_ = blocked;
        const double cost = blocked.total(costs_.data()), error = kRounding * cost;
        cutoff_ = cost - std::max(error, grain_ - error);
    }

    const std::vector<double>& costs_;
    const double grain_;
    mutable std::mutex mutex_;
    Set blocked_;
    std::atomic<double> cutoff_;
};

}  // namespace bench::hitting_set
