#pragma once

#include <algorithm>
#include <climits>
#include <limits>
#include <vector>

#include "node.hpp"
#include "vectorised.hpp"

namespace bench::hitting_set {

// A lower bound on what a node has yet to pay. Cliques of rivals and edges each claim a part of
// their sites' blocking costs, and no part is claimed twice.
template <int W>
class Packing {
public:
    using Set = SiteSet<W>;

    explicit Packing(const std::vector<double>& costs) : costs_(costs), degrees_(costs.size()) {}

    // May stop early once the total reaches `goal`.
    void pack(const Node<W>& node, double goal) {
        unclaimed_ = costs_;
        spare_ = node.undecided;
        total_ = 0;
        vectorised([&] { pack_cliques(node); });
        if (total_ < goal) vectorised([&] { pack_edges(node); });
    }

    // `count` of these sites, all of them spare, must be blocked.
    void claim(const Set& sites, int count = 1) {
        double part = std::numeric_limits<double>::infinity();
        sites.each([&](int site) { part = std::min(part, unclaimed_[site]); });
        sites.each([&](int site) {
            if ((unclaimed_[site] -= part) <= 0) spare_.remove(site);
        });
        total_ += count * part;
    }

    double total() const { return total_; }
    const Set& spare() const { return spare_; }

    // The sites whose blocking would add at least `gap` to the total.
    Set dearer_than(double gap) const {
        Set sites;
        spare_.each([&](int site) {
            if (unclaimed_[site] >= gap) sites.add(site);
        });
        return sites;
    }

private:
    // Sites with few rivals go first, as they are the likeliest to be left without a partner.
    void pack_cliques(const Node<W>& node) {
        order_.clear();
        spare_.each([&](int site) {
            const int degree = (node.rivals[site] & spare_).size();
            if (degree > 0) order_.push_back(degree * 64 * W + site);
        });
        sort_order();
        for (unsigned key : order_) {
            const int site = key % (64 * W);
            while (spare_.has(site) && node.rivals[site].meets(spare_)) {
                const Set clique = clique_of(site, node.rivals);
                claim(clique, clique.size() - 1);
            }
        }
    }

    __attribute__((noinline)) void sort_order() { std::sort(order_.begin(), order_.end()); }

    Set clique_of(int site, const std::vector<Set>& rivals) const {
        Set clique = Set::of(site);
        for (Set common = rivals[site] & spare_; !common.empty(); common = common & rivals[site]) {
            int least = INT_MAX;
            common.each([&](int other) {
                const bool last = !rivals[other].meets(common);
                const int key = (rivals[other] & spare_).size() + last * 64 * W;
                if (key < least) least = key, site = other;
            });
            clique.add(site);
        }
        return clique;
    }

    // Short edges that meet few others go first. Only the shortest are compared, as the first few
    // claims leave few of the others.
    void pack_edges(const Node<W>& node) {
        for (keep_spare(node.edges, edges_); !edges_.empty(); keep_spare(edges_, edges_)) {
            int size = INT_MAX;
            for (const Set& edge : edges_) size = std::min(size, edge.size());
            filter(edges_, shortest_, [size](const Set& edge) { return edge.size() == size; });
            std::fill(degrees_.begin(), degrees_.end(), 0);
            for (const Set& edge : shortest_) edge.each([&](int site) { ++degrees_[site]; });
            for (; !shortest_.empty(); keep_spare(shortest_, shortest_)) claim(least_crowded());
        }
    }

    Set least_crowded() const {
        Set chosen;
        double least = std::numeric_limits<double>::infinity();
        for (const Set& edge : shortest_) {
            const double crowding = edge.total(degrees_.data());
            if (crowding < least) least = crowding, chosen = edge;
        }
        return chosen;
    }

    void keep_spare(const std::vector<Set>& source, std::vector<Set>& target) const {
        const Set spare = spare_;
        filter(source, target, [spare](const Set& edge) { return (edge - spare).empty(); });
    }

    const std::vector<double>& costs_;
    std::vector<double> unclaimed_;
    Set spare_;  // The undecided sites with some cost unclaimed.
    double total_ = 0;
    std::vector<unsigned> order_;
    std::vector<double> degrees_;
    std::vector<Set> edges_, shortest_;
};

}  // namespace bench::hitting_set
