#pragma once

#include <stdexcept>
#include <type_traits>

#include "solve.hpp"

namespace bench::hitting_set {

// Calls `run(width)` with the fewest words that hold the sites, as a compile-time constant.
template <typename Run>
auto with_width(int num_sites, Run&& run) {
    if (num_sites <= 64) return run(std::integral_constant<int, 1>{});
    if (num_sites <= 128) return run(std::integral_constant<int, 2>{});
    if (num_sites <= 256) return run(std::integral_constant<int, 4>{});
    if (num_sites <= kMaxSites) return run(std::integral_constant<int, kMaxSites / 64>{});
    throw std::invalid_argument("too many sites");
}

}  // namespace bench::hitting_set
