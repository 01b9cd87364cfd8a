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
    Cut cut(const double* point, bool degenerate);

    int num_sites() const { return instance_.num_sites; }

private:
    struct Reach {
        std::size_t customer;
        double level;
    };

    struct Caps {
        double lowest = 2;  // Q. It starts above every cap, so that the first site takes over.
        double sum = 0;     // N
        double level = 0;   // Of the site that gives Q.
        int site = -1;
    };

    void charge_lowest(std::size_t customer, const Caps& caps, Cut& cut) const;

    const Instance& instance_;
    std::vector<std::vector<Reach>> reach_;
    std::vector<double> sum_slopes_;  // The cut that charges every customer N.
    std::vector<Caps> caps_;
    std::vector<std::size_t> reached_;
};

}  // namespace bench::core
