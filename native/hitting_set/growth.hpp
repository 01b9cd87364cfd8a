#pragma once

#include <vector>

#include "follower.hpp"
#include "scout.hpp"

namespace bench::hitting_set {

// Keeps each site of `order` in turn unless that lets a violator in. The set holds none at every
// step, so a search that is stopped still has a blocking to show.
template <int W>
SiteSet<W> grow_kept(const std::vector<int>& order, double threshold, Scout<W>& scout,
                     Follower<W>& follower, Stop& stop) {
    SiteSet<W> kept;
    for (int site : order) {
        const SiteSet<W> allowed = kept.with(site);
        const bool violated = scout.violator_from(SiteSet<W>::of(site), allowed, threshold) ||
                              follower.any_above(threshold, allowed, kept);
        if (stop.due()) break;
        if (!violated) kept = allowed;
    }
    return kept;
}

}  // namespace bench::hitting_set
