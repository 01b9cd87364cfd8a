#pragma once

#include <cstddef>
#include <vector>

#include "instance.hpp"
#include "watch.hpp"

namespace bench::core {

// The customers that one and the same set of sites reaches.
struct Region {
    struct Offer {
        int site;
        double total;                // Of the scores.
        std::vector<double> scores;  // Weight times level, customer by customer.
    };
    std::vector<Offer> offers;
};

// The regions of the sites that are `usable`. Customers that none of them reaches are left out.
std::vector<Region> find_regions(const Instance& instance, const std::vector<bool>& usable);

// The sites that have a region, ordered so that few customers are reached from both sides of any
// place in the order: on a map, a sweep. The order decides only how fast a search is.
std::vector<int> sweep_order(const std::vector<Region>& regions, int num_sites, Watch& watch);

}  // namespace bench::core
