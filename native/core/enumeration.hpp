#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "instance.hpp"
#include "watch.hpp"

namespace bench::core {

constexpr int kMaxEnumeratedSites = 25;

struct Enumeration {
    std::optional<std::vector<int>> blocked;  // Empty if none is feasible, or the watch stopped.
    std::uint64_t evaluated_sets = 0;
};

// The cheapest of all 2^m blockings that leave the follower no set worth more than `threshold`.
Enumeration enumerate(const Instance& instance, double threshold, Watch& watch);

}  // namespace bench::core
