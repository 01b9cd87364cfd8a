#pragma once

#include <cstddef>
#include <vector>

#include "site_set.hpp"

namespace bench::hitting_set {

// The blockings that block all of `blocked` and none of `kept`. None costs less than `bound`.
template <int W>
struct Decisions {
    SiteSet<W> kept, blocked, undecided;
    double bound = 0;
    int branchings = 0;  // On the way from the root.
};

// A node of the leader's tree, with what is left of the known violators: the undecided sites of
// those that no blocked site meets. One site left is blocked at once, two are rivals, and more
// are an edge.
template <int W>
struct Node : Decisions<W> {
    using Set = SiteSet<W>;
    using Decisions<W>::kept, Decisions<W>::blocked, Decisions<W>::undecided;

    std::vector<Set> rivals;  // For each site. They may include sites decided since.
    std::vector<Set> edges;
    bool infeasible = false;  // A violator is kept whole, or a site is both kept and blocked.
    std::size_t learned = 0;  // How many of the worker's new violators it has taken in.

    // The edges are left to `reduce`.
    void start(const Decisions<W>& decisions, const std::vector<Set>& known, std::size_t taken_in) {
        Decisions<W>::operator=(decisions);
        rivals = known;
        infeasible = false;
        learned = taken_in;
    }

    void block(const Set& sites) {
        infeasible |= sites.meets(kept);
        blocked |= sites;
        undecided = undecided - sites;
    }

    void keep(const Set& sites) {
        infeasible |= sites.meets(blocked);
        kept |= sites;
        undecided = undecided - sites;
        sites.each([&](int site) {
            infeasible |= rivals[site].meets(kept);
            block(rivals[site] & undecided);
        });
    }

    void add(const Set& violator) {
        if (!violator.meets(blocked) && !absorbs(violator - kept)) edges.push_back(violator - kept);
    }

    // Replaces the edges by what the decisions leave of `source`, which may be the edges.
    void reduce(const std::vector<Set>& source) {
        filter(source, edges, [hit = blocked, free = undecided](Set& edge) {
            const bool met = edge.meets(hit);
            edge = edge & free;
            return !met;
        });
        filter(edges, edges, [&](const Set& edge) { return !absorbs(edge); });
        filter(edges, edges,
               [&](const Set& edge) { return !edge.meets(blocked | rivals_of(edge)); });
    }

private:
    bool absorbs(const Set& rest) {
        const int size = rest.size();
        if (size > 2) return false;
        if (size == 0) infeasible = true;
        if (size == 1) block(rest);
        if (size == 2) rest.each([&](int site) { rivals[site] |= rest.without(site); });
        return true;
    }

    Set rivals_of(const Set& edge) const {
        Set all;
        edge.each([&](int site) { all |= rivals[site]; });
        return all;
    }
};

}  // namespace bench::hitting_set
