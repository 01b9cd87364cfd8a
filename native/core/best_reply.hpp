#pragma once

#include <vector>

#include "instance.hpp"
#include "watch.hpp"

namespace bench::core {

// The follower's best set of unblocked sites if that is worth more than `floor`, else no sites.
// If the watch stops the search, the best such set found until then.
std::vector<int> best_reply(const Instance& instance, const std::vector<int>& blocked, double floor,
                            Watch& watch);

}  // namespace bench::core
