#include "separator.hpp"

namespace bench::core {

Separator::Separator(const Instance& instance)
    : instance_(instance),
      reach_(instance.num_sites),
      sum_slopes_(instance.num_sites),
      caps_(instance.num_customers),
      reached_(instance.num_customers + 1) {
    for (std::size_t j = 0; j < instance.num_customers; ++j)
        for (auto k = instance.starts[j]; k < instance.starts[j + 1]; ++k) {
            reach_[instance.sites[k]].push_back({j, instance.levels[k]});
            sum_slopes_[instance.sites[k]] += instance.weights[j] * instance.levels[k];
        }
}

// A customer that no open site reaches is charged N, so only the open sites' customers are read.
Cut Separator::cut(const double* point, bool degenerate) {
    std::size_t num_reached = 0;
    for (int site = 0; site < instance_.num_sites; ++site) {
        const double y = point[site];
        if (y <= 0) continue;
        for (const auto [customer, level] : reach_[site]) {
            Caps& caps = caps_[customer];
            reached_[num_reached] = customer;
            num_reached += caps.site < 0;
            caps.sum += level * y;
            // Written so that it is exactly the level at y = 1, and ties with N are seen.
            const double cap = (1 - y) + level * y;
            if (cap < caps.lowest) caps = {cap, caps.sum, level, site};
        }
    }

    Cut cut{0.0, sum_slopes_};
    for (std::size_t k = 0; k < num_reached; ++k) {
        Caps& caps = caps_[reached_[k]];
        if (caps.lowest < caps.sum || (degenerate && caps.lowest == caps.sum))
            charge_lowest(reached_[k], caps, cut);
        caps = Caps{};
    }
    return cut;
}

void Separator::charge_lowest(std::size_t customer, const Caps& caps, Cut& cut) const {
    const double weight = instance_.weights[customer];
    const auto first = instance_.starts[customer];
    for (auto k = first; k < instance_.starts[customer + 1]; ++k)
        cut.slopes[instance_.sites[k]] -= weight * instance_.levels[k];

    // At Q = 1 the closed sites attain the minimum too, and the paper takes the smallest index.
    const bool all_tie = caps.lowest == 1 && caps.sum > 1;
    const int site = all_tie ? instance_.sites[first] : caps.site;
    const double level = all_tie ? instance_.levels[first] : caps.level;
    cut.constant += weight;
    cut.slopes[site] -= weight * (1 - level);
}

}  // namespace bench::core
