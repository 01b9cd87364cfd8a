#pragma once

// What can be said from each site's own value, with no folding. It takes one pass over the
// coverage, and is the answer when there is time for nothing else.

#include <algorithm>
#include <vector>

#include "../core/instance.hpp"
#include "site_set.hpp"

namespace bench::hitting_set {

// φ({i}), or 0 for a site that the follower cannot afford.
inline std::vector<double> single_values(const Instance& instance) {
    std::vector<double> values(instance.num_sites);
    for (std::size_t j = 0; j < instance.num_customers; ++j)
        for (auto k = instance.starts[j]; k < instance.starts[j + 1]; ++k)
            values[instance.sites[k]] += instance.weights[j] * instance.levels[k];
    for (int site = 0; site < instance.num_sites; ++site)
        if (instance.opening_costs[site] > instance.spending_limit) values[site] = 0;
    return values;
}

template <int W>
SiteSet<W> sites_above(const std::vector<double>& values, double floor) {
    SiteSet<W> sites;
    for (std::size_t site = 0; site < values.size(); ++site)
        if (values[site] > floor) sites.add(site);
    return sites;
}

// From the most to the least worth keeping: a site is, if it is dear to block and scores little.
template <int W>
std::vector<int> in_keeping_order(const SiteSet<W>& sites, const std::vector<double>& values,
                                  const double* blocking_costs) {
    std::vector<int> order = sites.list();
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
        return blocking_costs[a] / values[a] > blocking_costs[b] / values[b];
    });
    return order;
}

// As many of `order` as can be kept while a fractional knapsack of their values stays at or under
// the threshold. They hold no violator, as φ is subadditive.
template <int W>
SiteSet<W> harmless_sites(const Instance& instance, const std::vector<double>& values,
                          const std::vector<int>& order, double threshold) {
    const double* costs = instance.opening_costs;
    std::vector<int> by_rate = order;
    std::sort(by_rate.begin(), by_rate.end(),
              [&](int a, int b) { return costs[a] / values[a] < costs[b] / values[b]; });
    SiteSet<W> kept;
    for (int candidate : order) {
        double room = instance.spending_limit, most = 0;
        for (int site : by_rate) {
            if (site != candidate && !kept.has(site)) continue;
            most += costs[site] <= room ? values[site] : values[site] * (room / costs[site]);
            room = std::max(0.0, room - costs[site]);
        }
        if (most <= threshold) kept.add(candidate);
    }
    return kept;
}

}  // namespace bench::hitting_set
