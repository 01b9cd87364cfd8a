#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "folded.hpp"
#include "grain.hpp"
#include "stop.hpp"

namespace bench::hitting_set {

// The follower's exact search. docs/hitting-set.md proves its bounds. An empty answer is a proof
// only if the stop has not been requested.
template <int W>
class Follower {
public:
    using Set = SiteSet<W>;

    Follower(const Folded<W>& folded, Stop& stop)
        : folded_(folded),
          stop_(stop),
          unreached_(folded.num_cells, 1),
          envelope_(folded.num_cells),
          levels_(folded.num_sites + 1) {
        const double grain = grain_of(folded.opening_costs);
        if (grain > 0) unspendable_ = std::fmod(folded.spending_limit, grain);
        if (unspendable_ > grain - kRounding * folded.spending_limit) unspendable_ = 0;
    }

    // Some affordable set of `allowed` sites that scores more than `threshold`.
    std::optional<Set> any_above(double threshold, const Set& allowed) {
        begin(threshold, allowed, true);
        branch(0);
        return found_;
    }

    // The same, where `allowed` without `site` is known to hold none.
    std::optional<Set> any_above_with(int site, double threshold, const Set& allowed) {
        begin(threshold, allowed, true);
        auto& candidates = levels_[0].candidates;
        const auto is_site = [site](const Candidate& c) { return c.site == site; };
        std::iter_swap(std::find_if(candidates.begin(), candidates.end(), is_site),
                       candidates.end() - 1);
        candidates.back().rest = kInfinity;
        open(0, candidates.size() - 1);
        return found_;
    }

    // The best affordable set of `allowed` sites, given a good one.
    Set best(const Set& allowed, const Set& start) {
        begin(folded_.value(start) * (1 + kRounding), allowed, false);
        branch(0);
        return found_.value_or(start);
    }

    std::uint64_t nodes() const { return nodes_; }

private:
    static constexpr double kInfinity = std::numeric_limits<double>::infinity();

    struct Candidate {
        int site;
        std::uint32_t count;
        const Share* shares;  // Its `count` shares of the cells that no open site reaches.
        double gain;          // Their sum.
        double rate;          // Gain for each unit of opening cost.
        double rest;          // The most that earlier candidates can add, once this one is open.
    };

    struct Score {
        int site;
        double score;
    };

    struct Level {
        Set opened;
        double value = 0;
        double room = 0;
        std::vector<Score> scores;
        std::vector<Candidate> candidates;
        std::vector<Share> shares;
    };

    void begin(double floor, const Set& allowed, bool any) {
        floor_ = floor;
        any_ = any;
        found_.reset();
        Level& root = levels_[0];
        root.room = folded_.spending_limit;
        root.candidates.clear();
        allowed.each([&](int site) {
            const auto& shares = folded_.shares[site];
            root.candidates.push_back({site, static_cast<std::uint32_t>(shares.size()),
                                       shares.data(), folded_.alone[site], 0, 0});
        });
    }

    bool finished() const { return (any_ && found_) || stop_.requested(); }

    // Each candidate in turn is opened, to be joined only by those before it.
    void branch(int depth) {
        ++nodes_;
        if (stop_.due()) return;
        Level& level = levels_[depth];
        bound_candidates(level);
        for (std::size_t k = level.candidates.size(); k-- > 0 && !finished();) open(depth, k);
    }

    void open(int depth, std::size_t k) {
        const Level& level = levels_[depth];
        const Candidate& chosen = level.candidates[k];
        if (level.value + chosen.gain + chosen.rest <= floor_) return;
        Level& child = levels_[depth + 1];
        rescore(level, chosen.site, child);
        if (child.value > floor_) {
            found_ = child.opened;
            floor_ = child.value * (1 + kRounding);
        }
        if (child.value + chosen.rest <= floor_ || finished()) return;

        for (std::uint32_t s = 0; s < chosen.count; ++s) unreached_[chosen.shares[s].cell] = 0;
        inherit_candidates(level, k, child);
        branch(depth + 1);
        for (std::uint32_t s = 0; s < chosen.count; ++s) unreached_[chosen.shares[s].cell] = 1;
    }

    void rescore(const Level& level, int site, Level& child) const {
        child.opened = level.opened.with(site);
        child.room = level.room - folded_.opening_costs[site];
        child.scores = level.scores;
        child.scores.push_back({site, 0});
        child.value = 0;
        for (Score& own : child.scores) {
            if (own.site == site || folded_.neighbours[site].has(own.site))
                own.score = folded_.terms[own.site].score(child.opened);
            child.value += own.score;
        }
    }

    void inherit_candidates(const Level& level, std::size_t chosen, Level& child) const {
        const Set& touched = folded_.neighbours[level.candidates[chosen].site];
        std::size_t most = 0;
        for (std::size_t k = 0; k < chosen; ++k)
            if (touched.has(level.candidates[k].site)) most += level.candidates[k].count;
        if (child.shares.size() < most) child.shares.resize(most);

        child.candidates.clear();
        Share* free = child.shares.data();
        for (std::size_t k = 0; k < chosen; ++k) {
            Candidate candidate = level.candidates[k];
            if (folded_.opening_costs[candidate.site] > child.room) continue;
            if (touched.has(candidate.site)) free += keep_unreached(candidate, free);
            if (candidate.gain > 0) child.candidates.push_back(candidate);
        }
    }

    std::uint32_t keep_unreached(Candidate& candidate, Share* kept) const {
        std::uint32_t count = 0;
        for (std::uint32_t s = 0; s < candidate.count; ++s) {
            kept[count] = candidate.shares[s];
            count += unreached_[candidate.shares[s].cell];
        }
        candidate.gain = 0;
        for (std::uint32_t s = 0; s < count; ++s) candidate.gain += kept[s].weight;
        candidate.shares = kept;
        return candidate.count = count;
    }

    // Sorts the candidates by rising rate, and sets each one's `rest`.
    void bound_candidates(Level& level) {
        auto& candidates = level.candidates;
        for (Candidate& c : candidates) {
            const double cost = folded_.opening_costs[c.site];
            c.rate = cost > 0 ? c.gain / cost : kInfinity;
        }
        std::sort(candidates.begin(), candidates.end(),
                  [](const Candidate& a, const Candidate& b) { return a.rate < b.rate; });

        double total = 0;  // Of the envelope: each cell's largest share among those so far.
        for (std::size_t k = 0; k < candidates.size(); ++k) {
            Candidate& c = candidates[k];
            double before = 0, after = 0;
            for (std::uint32_t s = 0; s < c.count; ++s) {
                double& largest = envelope_[c.shares[s].cell];
                before += largest;
                after += largest = std::max(largest, c.shares[s].weight);
            }
            c.rest = std::max(0.0, std::min(total - before, knapsack(level, k)));
            total += after - before;
        }
        for (const Candidate& c : candidates)
            for (std::uint32_t s = 0; s < c.count; ++s) envelope_[c.shares[s].cell] = 0;
    }

    // The fractional knapsack over the gains of the candidates before `chosen`.
    double knapsack(const Level& level, std::size_t chosen) const {
        const auto& costs = folded_.opening_costs;
        const double left = level.room - costs[level.candidates[chosen].site];
        double room = std::max(0.0, left - unspendable_), sum = 0;
        for (std::size_t k = chosen; k-- > 0;) {
            const Candidate& c = level.candidates[k];
            if (costs[c.site] > left) continue;
            if (costs[c.site] > room) return sum + c.gain * (room / costs[c.site]);
            room -= costs[c.site];
            sum += c.gain;
        }
        return sum;
    }

    const Folded<W>& folded_;
    Stop& stop_;
    double unspendable_ = 0;  // The part of the budget above the last multiple of the grain.
    std::vector<std::uint32_t> unreached_;
    std::vector<double> envelope_;
    std::vector<Level> levels_;
    std::uint64_t nodes_ = 0;

    double floor_ = 0;
    bool any_ = false;
    std::optional<Set> found_;
};

}  // namespace bench::hitting_set
