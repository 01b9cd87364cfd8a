#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "board.hpp"
#include "folded.hpp"
#include "grain.hpp"
#include "knapsack.hpp"
#include "stop.hpp"
#include "vectorised.hpp"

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
          board_(folded.num_blocks()),
          envelope_(folded.num_blocks()),
          knapsack_(folded.opening_costs, folded.spending_limit),
          levels_(folded.num_sites + 1),
          postponed_(folded.num_sites) {}

    // Some affordable set of `allowed` sites that scores more than `threshold`. The sites in
    // `cleared` are known to hold none.
    std::optional<Set> any_above(double threshold, const Set& allowed, const Set& cleared) {
        floor_ = threshold;
        any_ = true;
        return search(allowed, cleared);
    }

    // The best affordable set of `allowed` sites, given a good one.
    Set best(const Set& allowed, const Set& start) {
        floor_ = folded_.value(start) * (1 + kRounding);
        any_ = false;
        return search(allowed, {}).value_or(start);
    }

    std::uint64_t nodes() const { return nodes_; }

private:
    struct Candidate {
        int site = 0;
        Effect effect;
        double priority = 0;
        double rest = 0;  // The most that those before it can add, once it is open.
    };

    struct Level {
        Set opened;
        double value = 0;        // At least φ(opened).
        double board_value = 0;  // The sum of the board, which is at least `value`.
        double room = 0;
        std::vector<Candidate> candidates;
        Shares storage;  // For the candidates' effects.

        double value_with(const Effect& effect) const {
            return effect.gain + std::min(value, board_value - effect.loss);
        }
    };

    std::optional<Set> search(const Set& allowed, const Set& cleared) {
        found_.reset();
        Level& root = levels_[0];
        root.room = folded_.spending_limit;
        root.candidates.clear();
        allowed.each([&](int site) {
            const auto& [blocks, weights] = folded_.shares[site];
            const double gain = folded_.alone[site];
            root.candidates.push_back(
                {site, {gain, 0, blocks.size(), blocks.data(), weights.data()}});
        });
        sort_candidates(root);
        auto& candidates = root.candidates;
        const auto is_cleared = [&](const Candidate& c) { return cleared.has(c.site); };
        const auto rest = std::stable_partition(candidates.begin(), candidates.end(), is_cleared);
        branch(0, rest - candidates.begin());
        return found_;
    }

    bool finished() const { return (any_ && found_) || stop_.requested(); }

    // Each candidate from `first` on is opened in turn, to be joined only by those before it.
    void branch(int depth, std::size_t first) {
        Level& level = levels_[depth];
        vectorised([&] { bound_candidates(level, first); });
        for (std::size_t k = level.candidates.size(); k-- > first && !finished();) {
            const Candidate& chosen = level.candidates[k];
            if (passes(level, chosen, chosen.rest)) open(depth, k);
        }
    }

    // Sets each one's `rest`. Those that need no branch move ahead, which keeps the envelope low
    // for as many of them as possible.
    void bound_candidates(Level& level, std::size_t first) {
        envelope_.clear();
        std::size_t placed = 0, postponed = 0;
        for (Candidate& c : level.candidates) {
            if (placed >= first && passes(level, c, envelope_.beside(c.effect))) {
                postponed_[postponed++] = c;
            } else {
                c.rest = envelope_.add(c.effect);
                level.candidates[placed++] = c;
            }
        }
        for (std::size_t k = 0; k < postponed; ++k) {
            postponed_[k].rest = envelope_.add(postponed_[k].effect);
            level.candidates[placed++] = postponed_[k];
        }
    }

    bool passes(const Level& level, const Candidate& candidate, double rest) const {
        return level.value_with(candidate.effect) + rest > floor_;
    }

    void open(int depth, std::size_t k) {
        const Level& level = levels_[depth];
        const Candidate& chosen = level.candidates[k];
        Level& child = levels_[depth + 1];
        child.opened = level.opened.with(chosen.site);
        child.room = level.room - folded_.opening_costs[chosen.site];
        child.board_value = level.board_value + chosen.effect.gain - chosen.effect.loss;
        child.value = level.value_with(chosen.effect);
        if (child.value > floor_) evaluate(child);
        if (child.value + chosen.rest <= floor_ || finished() || !inherit(level, k, child)) return;

        ++nodes_;
        if (stop_.due()) return;
        const Shares& shares = folded_.shares[chosen.site];
        vectorised([&] {
            board_.open(shares);
            update_gains(child, folded_.neighbours[chosen.site]);
            drop_hopeless(child, folded_.neighbours[chosen.site]);
        });
        sort_candidates(child);
        branch(depth + 1, 0);
        board_.close(shares);
    }

    void evaluate(Level& level) {
        level.value = folded_.value(level.opened);
        if (level.value <= floor_) return;
        found_ = level.opened;
        floor_ = level.value * (1 + kRounding);
    }

    // Hands down the candidates before `chosen`. False if the budget buys too little of them.
    bool inherit(const Level& level, std::size_t chosen, Level& child) {
        child.candidates.clear();
        knapsack_.clear();
        for (std::size_t k = 0; k < chosen; ++k) {
            const Candidate& candidate = level.candidates[k];
            if (folded_.opening_costs[candidate.site] > child.room) continue;
            child.candidates.push_back(candidate);
            knapsack_.add(candidate.site, candidate.effect.gain);
        }
        return knapsack_.exceeds(floor_ - child.value, child.room);
    }

    void update_gains(Level& level, const Set& touched) const {
        auto& [blocks, weights] = level.storage;
        std::size_t most = 0, used = 0;
        for (const Candidate& c : level.candidates) most += touched.has(c.site) * c.effect.count;
        if (blocks.size() < most) lengthen(blocks, most), lengthen(weights, most);
        for (Candidate& c : level.candidates) {
            if (!touched.has(c.site)) continue;
            board_.update_gain(c.effect, blocks.data() + used, weights.data() + used);
            used += c.effect.count;
        }
    }

    // Those that gain nothing, or cannot pass the floor even with the help of all the others.
    // A loss is dear to compute, so it is left at 0 for those that fail without it.
    void drop_hopeless(Level& level, const Set& touched) {
        auto& candidates = level.candidates;
        envelope_.clear();
        for (const Candidate& c : candidates) envelope_.add(c.effect);
        auto next = candidates.begin();
        for (Candidate& c : candidates) {
            const double rest = envelope_.beside(c.effect);
            if (c.effect.count == 0 || !passes(level, c, rest)) continue;
            if (touched.has(c.site)) c.effect.loss = board_.loss(folded_.shares[c.site]);
            if (passes(level, c, rest)) *next++ = c;
        }
        candidates.erase(next, candidates.end());
    }

    // Any order is correct. Large gains should leave the envelope early, and large losses are
    // pruned even under a high one, so both go last.
    void sort_candidates(Level& level) const {
        constexpr double kLossWeight = 1.7;
        for (Candidate& c : level.candidates)
            c.priority = knapsack_.rate(c.site, c.effect.gain + kLossWeight * c.effect.loss);
        std::sort(level.candidates.begin(), level.candidates.end(),
                  [](const Candidate& a, const Candidate& b) { return a.priority < b.priority; });
    }

    const Folded<W>& folded_;
    Stop& stop_;
    Board board_;
    Envelope envelope_;
    Knapsack knapsack_;
    std::vector<Level> levels_;
    std::vector<Candidate> postponed_;
    std::uint64_t nodes_ = 0;

    double floor_ = 0;  // Only sets that score more are of interest.
    bool any_ = false;
    std::optional<Set> found_;
};

}  // namespace bench::hitting_set
