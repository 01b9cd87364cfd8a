#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "folded.hpp"
#include "grain.hpp"

namespace bench::hitting_set {

// Rules of the form "whoever keeps a also keeps b" that some optimal blocking obeys all at once.
template <int W>
class Dominance {
public:
    using Set = SiteSet<W>;

    // The rules among `sites`. An empty set gives none.
    Dominance(const Folded<W>& folded, const std::vector<double>& blocking_costs, const Set& sites)
        : weaker_(folded.num_sites), stronger_(folded.num_sites) {
        sites.each([&](int a) {
            const double* overlaps = folded.overlaps_of(a);
            const double sure_gain = folded.alone[a] - sites.total(overlaps);
            sites.without(a).each([&](int b) {
                if (folded.opening_costs[a] > folded.opening_costs[b]) return;
                const bool outdoes = sure_gain >= folded.alone[b] &&
                                     blocking_costs[a] <= blocking_costs[b] &&
                                     std::pair(folded.alone[a], a) > std::pair(folded.alone[b], b);
                if (!outdoes && !twins(folded, a, b)) return;
                weaker_[a].add(b);
                stronger_[b].add(a);
                ruled_ |= Set::of(a).with(b);
            });
        });
    }

    Set kept_with(const Set& kept) const { return gather(kept, weaker_); }
    Set blocked_with(const Set& blocked) const { return gather(blocked, stronger_); }

private:
    // With the same cells, this difference is Σ d·|p_a − p_b|.
    static bool twins(const Folded<W>& folded, int a, int b) {
        const double difference = 2 * folded.overlaps_of(a)[b] - folded.alone[a] - folded.alone[b];
        return std::abs(difference) <= 0.01 * kRounding * folded.alone[a] &&
               folded.shares[a].same_cells(folded.shares[b]);
    }

    Set gather(const Set& sites, const std::vector<Set>& implied) const {
        Set all;
        (sites & ruled_).each([&](int site) { all |= implied[site]; });
        return all;
    }

    std::vector<Set> weaker_, stronger_;
    Set ruled_;
};

}  // namespace bench::hitting_set
