#include "best_reply.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "regions.hpp"

// Both bounds rest on one fact: opening a site cannot raise the score of a customer that is
// reached already. So more sites add at most
//   (1) the sum of their gains, where a site's gain is its score on the unreached customers, and
//   (2) what they would be worth on their own.
// For (2) the sites are put in a row and taken in one at a time, as in Russian doll search: the
// best value of the first k sites is known before the search of the first k + 1 needs it.

namespace bench::core {
namespace {

// A bound within rounding of the best value is a tie. There can be exponentially many.
constexpr double kTie = 1 + 1e-13;

// From here on a site goes by its place in the row.
class Search {
public:
    Search(std::vector<Region> regions, const std::vector<int>& row, const Instance& instance,
           Watch& watch)
        : regions_(std::move(regions)),
          offers_of_(row.size()),
          lowest_(regions_.size()),
          limit_(instance.spending_limit),
          watch_(watch) {
        std::vector<int> place(instance.num_sites);
        for (int site : row) {
            place[site] = static_cast<int>(costs_.size());
            costs_.push_back(instance.opening_costs[site]);
        }
        for (std::size_t r = 0; r < regions_.size(); ++r) {
            auto& offers = regions_[r].offers;
            for (auto& offer : offers) offer.site = place[offer.site];
            std::sort(offers.begin(), offers.end(), [](auto& a, auto& b) { return a.site < b.site; });
            for (const auto& offer : offers) offers_of_[offer.site].push_back({r, &offer});
        }
    }

    // The best set if it is worth more than `floor`.
    std::vector<int> run(double floor) {
        const int count = static_cast<int>(costs_.size());
        for (int site = 0; site < count && !watch_.stopped(); ++site) {
            best_before_.push_back(to_beat_);
            if (site == count - 1) to_beat_ = std::max(to_beat_, floor);
            descend(site, 0.0, 0.0);
        }
        return best_value_ > floor ? best_ : std::vector<int>{};
    }

private:
    // The scores of a region's customers under the open sites. `scores` is null if none reaches it.
    struct Lowest {
        const double* scores = nullptr;
        double total = 0;
    };

    // What one level of the search needs, kept from node to node to save allocations.
    struct Level {
        std::vector<double> gains, bounds, scores;
        std::vector<int> by_ratio;
        std::vector<Lowest> replaced;
    };

    // Searches the sets that add `site`, and any sites before it, to the open ones.
    void descend(int site, double spent, double value) {
        if (levels_.size() == opened_.size()) levels_.emplace_back();
        Level& level = levels_[opened_.size()];
        spent += costs_[site];
        value += open(site, level);
        if (value > to_beat_) {
            to_beat_ = best_value_ = value;
            best_ = opened_;
        }
        if (value + best_before_[site] > to_beat_ * kTie) {
            find_bounds(site, limit_ - spent, level);
            for (int next = site - 1; next >= 0 && !watch_.stopped(); --next) {
                const double missing = to_beat_ * kTie - value;
                if (level.bounds[next + 1] <= missing) break;
                if (level.gains[next] == 0 || level.gains[next] + level.bounds[next] <= missing)
                    continue;
                const double room = limit_ - spent - costs_[next];
                if (level.gains[next] + knapsack(level, next, room) > missing)
                    descend(next, spent, value);
            }
        }
        close(site, level);
    }

    // Returns the change in the follower's value.
    double open(int site, Level& level) {
        opened_.push_back(site);
        std::size_t customers = 0;
        for (const auto& entry : offers_of_[site]) customers += entry.second->scores.size();
        if (level.scores.size() < customers) level.scores.resize(customers);
        watch_.stop_after(customers);

        double change = 0;
        double* scores = level.scores.data();
        level.replaced.clear();
        for (const auto& [region, offer] : offers_of_[site]) {
            const Lowest before = level.replaced.emplace_back(lowest_[region]);
            Lowest after{offer->scores.data(), offer->total};
            if (before.scores) {
                after = {scores, 0.0};
                for (std::size_t k = 0; k < offer->scores.size(); ++k)
                    after.total += *scores++ = std::min(before.scores[k], offer->scores[k]);
            }
            lowest_[region] = after;
            change += after.total - before.total;
        }
        return change;
    }

    void close(int site, const Level& level) {
        opened_.pop_back();
        auto before = level.replaced.begin();
        for (const auto& entry : offers_of_[site]) lowest_[entry.first] = *before++;
    }

    // The gains of the sites before `end`, and in bounds[k] the most that the first k can add.
    void find_bounds(int end, double room, Level& level) {
        auto& gains = level.gains;
        gains.assign(end, 0.0);
        for (std::size_t r = 0; r < regions_.size(); ++r) {
            if (lowest_[r].scores) continue;
            for (const auto& offer : regions_[r].offers) {
                if (offer.site >= end) break;
                gains[offer.site] += offer.total;
            }
        }
        watch_.stop_after(4 * regions_.size());

        level.bounds.assign(1, 0.0);
        level.by_ratio.clear();
        for (int site = 0; site < end; ++site) {
            if (costs_[site] > room) gains[site] = 0;
            if (gains[site] > 0) level.by_ratio.push_back(site);
            const double bound = level.bounds.back() + gains[site];
            level.bounds.push_back(std::min(bound, best_before_[site + 1]));
        }
        std::sort(level.by_ratio.begin(), level.by_ratio.end(),
                  [&](int a, int b) { return costs_[a] / gains[a] < costs_[b] / gains[b]; });
    }

    // The most gain that `room` buys among the sites before `end`, if one can be bought in part.
    double knapsack(const Level& level, int end, double room) const {
        double total = 0;
        room = std::max(room, 0.0);
        for (int site : level.by_ratio) {
            if (site >= end) continue;
            if (costs_[site] > room) return total + level.gains[site] * (room / costs_[site]);
            total += level.gains[site];
            room -= costs_[site];
        }
        return total;
    }

    std::vector<Region> regions_;
    std::vector<std::vector<std::pair<std::size_t, const Region::Offer*>>> offers_of_;
    std::vector<Lowest> lowest_;
    std::vector<double> costs_;
    double limit_;
    Watch& watch_;

    std::deque<Level> levels_;
    std::vector<double> best_before_;  // The best value of the first k sites.
    std::vector<int> opened_, best_;
    double best_value_ = 0, to_beat_ = 0;
};

}  // namespace

std::vector<int> best_reply(const Instance& instance, const std::vector<int>& blocked, double floor,
                            Watch& watch) {
    std::vector<bool> usable;
    for (int site = 0; site < instance.num_sites; ++site)
        usable.push_back(instance.opening_costs[site] <= instance.spending_limit);
    for (int site : blocked) usable.at(site) = false;

    auto regions = find_regions(instance, usable);
    const auto row = sweep_order(regions, instance.num_sites, watch);
    auto opened = Search(std::move(regions), row, instance, watch).run(floor);
    for (int& site : opened) site = row[site];
    std::sort(opened.begin(), opened.end());
    return opened;
}

}  // namespace bench::core
