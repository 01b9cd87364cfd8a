#pragma once

#include <cstddef>
#include <cstdint>

namespace bench {

// An MMCLBP in arrays that belong to the caller. Customer j is reached by the ascending
// sites[starts[j]] to sites[starts[j + 1] - 1], at the positive levels in the same places.
struct Instance {
    int num_sites;
    std::size_t num_customers;
    const std::int64_t* starts;
    const std::int32_t* sites;
    const double* levels;
    const double* weights;
    const double* opening_costs;
    const double* blocking_costs;
    double spending_limit;  // The follower's budget, tolerance included.
};

}  // namespace bench
