#include "best_reply.hpp"

#include <algorithm>

namespace bench::core {
namespace {

struct Candidate {
    int site;
    double gain;
};

class Search {
public:
    Search(const Instance& instance, double floor, Watch& watch)
        : instance_(instance), watch_(watch), best_value_(floor), reach_(instance.num_sites),
          scores_(instance.num_customers) {
        for (std::size_t j = 0; j < instance.num_customers; ++j)
            for (auto k = instance.starts[j]; k < instance.starts[j + 1]; ++k)
                reach_[instance.sites[k]].push_back({j, instance.weights[j] * instance.levels[k]});
    }

    void visit(const std::vector<Candidate>& offered, double spent, double value) {
        if (value > best_value_) {
            best_value_ = value;
            best = opened_;
        }
        std::vector<Candidate> left;
        for (const auto& candidate : offered) {
            if (spent + cost(candidate) > instance_.spending_limit) continue;
            double gain = 0;
            for (auto [j, score] : reach_[candidate.site]) gain += scores_[j] > 0 ? 0 : score;
            if (watch_.stop_after(reach_[candidate.site].size() + 8)) return;
            if (gain > 0) left.push_back({candidate.site, gain});
        }
        std::sort(left.begin(), left.end(),
                  [&](auto& a, auto& b) { return a.gain / cost(a) < b.gain / cost(b); });
        while (!left.empty() && !watch_.stopped() && value + bound(left, spent) > best_value_) {
            const Candidate next = left.back();
            left.pop_back();
            std::vector<double> saved;
            double change = 0;
            for (auto [j, score] : reach_[next.site]) {
                saved.push_back(scores_[j]);
                scores_[j] = scores_[j] > 0 ? std::min(scores_[j], score) : score;
                change += scores_[j] - saved.back();
            }
            opened_.push_back(next.site);
            visit(left, spent + cost(next), value + change);
            opened_.pop_back();
            for (std::size_t k = 0; k < saved.size(); ++k) scores_[reach_[next.site][k].first] = saved[k];
        }
    }

    std::vector<int> best;

private:
    double cost(const Candidate& c) const { return instance_.opening_costs[c.site]; }

    double bound(const std::vector<Candidate>& left, double spent) const {
        double room = instance_.spending_limit - spent, total = 0;
        for (auto c = left.rbegin(); c != left.rend(); ++c) {
            if (cost(*c) > room) return total + c->gain * room / cost(*c);
            total += c->gain;
            room -= cost(*c);
        }
        return total;
    }

    const Instance& instance_;
    Watch& watch_;
    double best_value_;
    std::vector<std::vector<std::pair<std::size_t, double>>> reach_;
    std::vector<double> scores_;
    std::vector<int> opened_;
};

}  // namespace

std::vector<int> best_reply(const Instance& instance, const std::vector<int>& blocked, double floor,
                            Watch& watch) {
    std::vector<bool> is_blocked(instance.num_sites);
    for (int site : blocked) is_blocked.at(site) = true;
    std::vector<Candidate> offered;
    for (int site = 0; site < instance.num_sites; ++site)
        if (!is_blocked[site]) offered.push_back({site, 0.0});
    Search search(instance, floor, watch);
    search.visit(offered, 0.0, 0.0);
    std::sort(search.best.begin(), search.best.end());
    return search.best;
}

}  // namespace bench::core
