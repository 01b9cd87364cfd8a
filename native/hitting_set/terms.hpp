#pragma once

#include <vector>

#include "lanes.hpp"
#include "site_set.hpp"
#include "vectorised.hpp"

namespace bench::hitting_set {

// The terms of one site: it scores a term's weight when none of the term's lower sites is open.
template <int W>
class Terms {
public:
    Terms(const std::vector<SiteSet<W>>& lower, const std::vector<double>& weights)
        : blocks_((weights.size() + kLanes * kSums - 1) / (kLanes * kSums) * kSums) {
        for (std::size_t t = 0; t < weights.size(); ++t) {
            Block& block = blocks_[t / kLanes];
            block.weights.all[t % kLanes] = weights[t];
            for (int w = 0; w < W; ++w) block.lower[w].all[t % kLanes] = lower[t].words[w];
        }
    }

    double score(const SiteSet<W>& opened) const {
        return vectorised([&] {
            Lanes sums[kSums];
            for (std::size_t b = 0; b < blocks_.size(); b += kSums)
                for (int k = 0; k < kSums; ++k) blocks_[b + k].add_scores(opened, sums[k]);
            for (int k = 1; k < kSums; ++k) sums[0].all += sums[k].all;
            return sums[0].sum();
        });
    }

private:
    static constexpr int kSums = 2;  // Separate sums hide the latency of an addition.

    struct Block {
        Lanes weights;
        WordLanes lower[W];

        void add_scores(const SiteSet<W>& opened, Lanes& sum) const {
            Words met = {};
            for (int w = 0; w < W; ++w) met |= lower[w].all & opened.words[w];
            sum.all += (Reals)((Words)weights.all & (Words)(met == 0));
        }
    };

    std::vector<Block> blocks_;
};

}  // namespace bench::hitting_set
