#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "site_set.hpp"
#include "terms.hpp"

namespace bench::hitting_set {

// A cell is all the customers that the same sites reach. A share is one site's weighted coverage
// of one cell.
struct Share {
    std::uint32_t cell;
    double weight;
};

// The follower's problem with the customers folded away.
template <int W>
struct Folded {
    int num_sites = 0;
    std::vector<double> opening_costs;
    double spending_limit = 0;

    std::vector<Terms<W>> terms;
    std::size_t num_terms = 0;
    std::vector<std::vector<Share>> shares;
    std::size_t num_cells = 0;

    std::vector<SiteSet<W>> neighbours;  // The other sites that share a customer with each site.
    std::vector<double> alone;           // φ({i}).
    std::vector<double> overlaps;        // φ({i}) + φ({k}) − φ({i, k}), row by row.

    const double* overlaps_of(int site) const { return &overlaps[site * num_sites]; }

    bool same_cells(int a, int b) const {
        return std::equal(shares[a].begin(), shares[a].end(), shares[b].begin(), shares[b].end(),
                          [](const Share& x, const Share& y) { return x.cell == y.cell; });
    }

    double value(const SiteSet<W>& opened) const {
        double sum = 0;
        opened.each([&](int site) { sum += terms[site].score(opened); });
        return sum;
    }
};

}  // namespace bench::hitting_set
