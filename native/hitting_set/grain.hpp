#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace bench::hitting_set {

// Sums that differ by less than this share count as equal: it is rounding error.
inline constexpr double kRounding = 1e-12;

// A number of which every cost is a whole multiple, or 0 if none is found. Sums of costs move in
// steps of it, so bounds can be rounded to it.
inline double grain_of(const std::vector<double>& costs) {
    constexpr int kMostParts = 100;
    double smallest = 0;
    for (double cost : costs)
        if (cost > 0 && (smallest == 0 || cost < smallest)) smallest = cost;
    for (int parts = 1; parts <= kMostParts && smallest > 0; ++parts) {
        const double grain = smallest / parts;
        const auto whole = [grain](double cost) {
            return std::abs(std::round(cost / grain) * grain - cost) <= 0.01 * kRounding * cost;
        };
        if (std::all_of(costs.begin(), costs.end(), whole)) return grain;
    }
    return 0;
}

}  // namespace bench::hitting_set
