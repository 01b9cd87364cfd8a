#pragma once

#include <cstddef>
#include <vector>

#include "instance.hpp"

namespace bench::core {

// The follower's value is at most constant + slopes . y, for every y in [0, 1]^m.
struct Cut {
    double constant;
    std::vector<double> slopes;
};

// The paper's closed-form Benders cuts. A customer is charged the lower of two caps: Q, the lowest
// 1 - (1 - p) y among its sites, or N, the sum of their p y.
class Separator {
public:
    explicit Separator(const Instance& instance);

    // The cut that is tight at the m values of `point`, which may be fractional. Where Q = N the
    // standard cut charges N, and the `degenerate` one Q.
    Cut cut(const double* point, bool degenerate) const;

    int num_sites() const { return static_cast<int>(sum_slopes_.size()); }

private:
    // The customers that the same sites reach.
    struct Group {
        std::vector<int> sites;
        std::vector<double> totals;  // Of weight times level, site by site.
        std::vector<double> weights;
        std::vector<double> levels;  // One row a customer, one column a site.
    };

    struct OpenSite {
        std::size_t column;
        double y;
    };

    static void charge(const Group& group, const std::vector<OpenSite>& open, bool degenerate,
                       Cut& cut);

    std::vector<Group> groups_;
    std::vector<double> sum_slopes_;  // The cut that charges every customer N.
};

}  // namespace bench::core
