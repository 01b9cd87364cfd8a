#pragma once

#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "site_set.hpp"
#include "vectorised.hpp"

namespace bench::hitting_set {

// The terms of one site: it scores a term's weight when none of the term's lower sites is open.
template <int W>
class Terms {
public:
    Terms(const std::vector<SiteSet<W>>& lower, std::vector<double> weights)
        : weights_(std::move(weights)) {
        weights_.resize((weights_.size() + kStep - 1) / kStep * kStep);
        lower_.resize(weights_.size() * W);
        for (std::size_t t = 0; t < lower.size(); ++t)
            for (int w = 0; w < W; ++w)
                lower_[(t - t % kLanes) * W + w * kLanes + t % kLanes] = lower[t].words[w];
    }

    double score(const SiteSet<W>& opened) const {
        return vectorised([&] {
            Reals sums[kStep / kLanes] = {};
            for (std::size_t t = 0; t < weights_.size(); t += kStep)
                for (std::size_t k = 0; k < kStep / kLanes; ++k)
                    add_lanes(t + k * kLanes, opened, sums[k]);
            const Reals sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
            return (sum[0] + sum[1]) + (sum[2] + sum[3]);
        });
    }

private:
    static constexpr std::size_t kLanes = 4;
    static constexpr std::size_t kStep = 4 * kLanes;  // Four sums hide the latency of an addition.
    typedef std::uint64_t Words __attribute__((vector_size(8 * kLanes)));
    typedef double Reals __attribute__((vector_size(8 * kLanes)));

    void add_lanes(std::size_t t, const SiteSet<W>& opened, Reals& sum) const {
        Words met = {}, loaded;
        for (int w = 0; w < W; ++w) {
            std::memcpy(&loaded, &lower_[t * W + w * kLanes], sizeof loaded);
            met |= loaded & opened.words[w];
        }
        std::memcpy(&loaded, &weights_[t], sizeof loaded);
        sum += (Reals)(loaded & (Words)(met == 0));
    }

    std::vector<double> weights_;
    std::vector<std::uint64_t> lower_;  // In blocks of kLanes terms, word by word.
};

}  // namespace bench::hitting_set
