#include "enumeration.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace bench::core {
namespace {

using Set = std::uint32_t;

struct Reach {
    std::size_t customer;
    double score;  // Weight times level.
};

// Walks through the affordable sets and marks those worth more than the threshold.
class Walk {
public:
    Walk(const Instance& instance, double threshold, Watch& watch)
        : violates(std::size_t{1} << instance.num_sites),
          instance_(instance),
          threshold_(threshold),
          watch_(watch),
          reach_(instance.num_sites),
          saved_(instance.num_sites),
          scores_(instance.num_customers) {
        for (std::size_t j = 0; j < instance.num_customers; ++j)
            for (auto k = instance.starts[j]; k < instance.starts[j + 1]; ++k)
                reach_[instance.sites[k]].push_back({j, instance.weights[j] * instance.levels[k]});
        for (int site = 0; site < instance.num_sites; ++site)
            saved_[site].resize(reach_[site].size());
        visit(0, 0, 0.0, 0.0);
    }

    std::vector<std::uint8_t> violates;
    std::uint64_t evaluated_sets = 0;

private:
    void visit(Set opened, int first_site, double spent, double value) {
        ++evaluated_sets;
        // Whoever can open a superset can open this set, so the supersets need no mark.
        if (value > threshold_) {
            violates[opened] = true;
            return;
        }
        for (int site = first_site; site < instance_.num_sites; ++site) {
            const double cost = spent + instance_.opening_costs[site];
            if (cost > instance_.spending_limit) continue;
            if (watch_.stop_after(reach_[site].size() + 8)) return;
            visit(opened | Set{1} << site, site + 1, cost, value + open(site));
            close(site);
        }
    }

    // Returns the change in the follower's value.
    double open(int site) {
        double change = 0;
        double* saved = saved_[site].data();
        for (const auto& [customer, score] : reach_[site]) {
            const double before = *saved++ = scores_[customer];
            const double after = before > 0 ? std::min(before, score) : score;
            scores_[customer] = after;
            change += after - before;
        }
        return change;
    }

    void close(int site) {
        const double* saved = saved_[site].data();
        for (const Reach& reach : reach_[site]) scores_[reach.customer] = *saved++;
    }

    const Instance& instance_;
    double threshold_;
    Watch& watch_;
    std::vector<std::vector<Reach>> reach_;
    std::vector<std::vector<double>> saved_;
    std::vector<double> scores_;  // Zero for a customer that no open site reaches.
};

void mark_supersets(std::vector<std::uint8_t>& marks) {
    std::uint8_t* const mark = marks.data();
    const std::size_t size = marks.size();
    for (std::size_t bit = 1; bit < size; bit *= 2)
        for (std::size_t block = 0; block < size; block += 2 * bit)
            for (std::size_t set = block; set < block + bit; ++set) mark[set + bit] |= mark[set];
}

std::vector<int> members(Set set) {
    std::vector<int> sites;
    for (int site = 0; set >> site; ++site)
        if (set >> site & 1) sites.push_back(site);
    return sites;
}

// The cost of every subset of `count` sites.
std::vector<double> subset_costs(const double* costs, int count) {
    std::vector<double> sums{0.0};
    for (int site = 0; site < count; ++site)
        for (std::size_t set = 0; set < std::size_t{1} << site; ++set)
            sums.push_back(sums[set] + costs[site]);
    return sums;
}

// `infeasible` is indexed by the sites that a blocking leaves.
std::optional<std::vector<int>> cheapest_blocking(const Instance& instance,
                                                  const std::vector<std::uint8_t>& infeasible) {
    const int half = instance.num_sites / 2;
    const auto low = subset_costs(instance.blocking_costs, half);
    const auto high = subset_costs(instance.blocking_costs + half, instance.num_sites - half);
    const Set all = static_cast<Set>(infeasible.size() - 1);
    std::optional<Set> best;
    double best_cost = std::numeric_limits<double>::infinity();
    for (Set blocked = 0; blocked <= all; ++blocked) {
        const double cost = low[blocked & (low.size() - 1)] + high[blocked >> half];
        if (cost < best_cost && !infeasible[all ^ blocked]) {
            best = blocked;
            best_cost = cost;
        }
    }
    if (!best) return std::nullopt;
    return members(*best);
}

}  // namespace

Enumeration enumerate(const Instance& instance, double threshold, Watch& watch) {
    if (instance.num_sites > kMaxEnumeratedSites)
        throw std::invalid_argument("too many sites to enumerate");
    Walk walk(instance, threshold, watch);
    if (watch.stopped()) return {std::nullopt, walk.evaluated_sets};
    mark_supersets(walk.violates);
    return {cheapest_blocking(instance, walk.violates), walk.evaluated_sets};
}

}  // namespace bench::core
