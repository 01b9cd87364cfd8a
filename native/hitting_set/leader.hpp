#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "agenda.hpp"
#include "dominance.hpp"
#include "follower.hpp"
#include "incumbent.hpp"
#include "packing.hpp"
#include "pool.hpp"
#include "scout.hpp"

namespace bench::hitting_set {

// What the workers of one search have in common.
template <int W>
struct Shared {
    const Folded<W>& folded;
    const std::vector<double>& costs;
    const double threshold;
    const Dominance<W>& dominance;
    const int split_depth;  // Branches this near the root go to the agenda, for any worker.
    // If not 0, the search is a trial: it ends after so many nodes, and takes the scout's word that
    // a blocking is feasible.
    const std::uint64_t trial_nodes;
    Incumbent<W>& incumbent;
    Pool<W>& pool;
    Agenda<W>& agenda;
    Stop& stop;
};

// One worker of the leader's branch and bound, which finds the violators as it needs them.
template <int W>
class Leader {
public:
    using Set = SiteSet<W>;

    explicit Leader(const Shared<W>& shared)
        : shared_(shared),
          follower_(shared.folded, shared.stop),
          scout_(shared.folded),
          packing_(shared.costs),
          path_(shared.folded.num_sites + 1),
          pressures_(shared.folded.num_sites) {}

    void work() {
        while (!halted()) {
            const auto subtree = shared_.agenda.take(shared_.stop);
            if (!subtree) return;
            path_[0].start(*subtree, std::vector<Set>(shared_.folded.num_sites), 0);
            explore(0, shared_.pool.violators());
            shared_.pool.add(learned_);
            learned_.clear();
            shared_.agenda.finish();
        }
    }

    std::uint64_t nodes() const { return nodes_; }
    std::uint64_t follower_nodes() const { return follower_.nodes(); }

private:
    enum class Finding { kPruned, kChanged, kNothing };

    bool on_trial() const { return shared_.trial_nodes > 0; }

    bool halted() {
        constexpr double kTrialShare = 0.25;  // The rest of the time is for proving its blocking.
        if (shared_.stop.due()) return true;
        return on_trial() && (nodes_ >= shared_.trial_nodes || shared_.stop.spent() > kTrialShare);
    }

    // Keeps a site in a child, then blocks it here, until the node is closed.
    void explore(int depth, const std::vector<Set>& inherited) {
        Node<W>& node = path_[depth];
        for (const auto* edges = &inherited; !halted(); edges = &node.edges) {
            const Finding finding = examine(node, *edges);
            if (finding == Finding::kPruned) return;
            if (finding == Finding::kChanged) continue;
            if (const auto site = vectorised([&] { return most_pressed(node); })) {
                if (!branch(depth, *site)) return;
            } else if (proves_feasible(node)) {
                return;
            }
        }
        shared_.agenda.put(node);
    }

    // False if the other branch has been handed to the agenda.
    bool branch(int depth, int site) {
        Node<W>& node = path_[depth];
        Node<W>& child = path_[depth + 1];
        const bool hands_over = node.branchings++ < shared_.split_depth;
        child.start(node, node.rivals, node.learned);
        child.keep(Set::of(site));
        node.block(Set::of(site));
        if (hands_over) shared_.agenda.put(node);
        explore(depth + 1, node.edges);
        return !hands_over;
    }

    Finding examine(Node<W>& node, const std::vector<Set>& edges) {
        if (node.bound >= shared_.incumbent.cutoff()) return Finding::kPruned;
        if (!follow_dominance(node)) return Finding::kPruned;
        ++nodes_;
        vectorised([&] { node.reduce(edges); });
        while (node.learned < learned_.size()) node.add(learned_[node.learned++]);
        if (node.infeasible) return Finding::kPruned;

        const double paid = node.blocked.total(shared_.costs.data());
        const double goal = shared_.incumbent.cutoff() - paid;
        const auto gap = [&] { return goal - packing_.total(); };
        packing_.pack(node, goal);
        bool changed = false;
        while (gap() > 0 && !shared_.stop.due()) {
            const auto found = scout_.violator(node.kept | packing_.spare(), shared_.threshold, 1);
            if (!found) break;
            const Set rest = learn(node, *found) - node.kept;
            if (rest.empty()) return Finding::kPruned;
            packing_.claim(rest);
            changed |= rest.size() == 1;
        }
        if (gap() <= 0) return Finding::kPruned;
        node.bound = std::max(node.bound, paid + packing_.total());
        const Set too_dear = packing_.dearer_than(gap());
        node.keep(too_dear);
        return changed || !too_dear.empty() ? Finding::kChanged : Finding::kNothing;
    }

    // False if the node is closed by that, or was before.
    bool follow_dominance(Node<W>& node) const {
        for (Set before; !node.infeasible && !(before == node.undecided);) {
            before = node.undecided;
            node.keep(shared_.dominance.kept_with(node.kept) - node.kept);
            node.block(shared_.dominance.blocked_with(node.blocked));
        }
        return !node.infeasible &&
               node.blocked.total(shared_.costs.data()) < shared_.incumbent.cutoff();
    }

    // The undecided site in the most violators, where short ones count for more.
    std::optional<int> most_pressed(const Node<W>& node) {
        static constexpr double kBySize[] = {0, 0, 1, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001};
        node.undecided.each([&](int site) {
            pressures_[site] = kBySize[2] * (node.rivals[site] & node.undecided).size();
        });
        for (const Set& edge : node.edges) {
            const double weight = kBySize[std::min<int>(edge.size(), std::size(kBySize) - 1)];
            edge.each([&](int site) { pressures_[site] += weight; });
        }
        std::optional<int> best;
        node.undecided.each([&](int site) {
            if (pressures_[site] > (best ? pressures_[*best] : 0)) best = site;
        });
        return best;
    }

    // No known violator is left: either the node's blocking is feasible, or there is a new one.
    bool proves_feasible(Node<W>& node) {
        constexpr int kClimbs = 40;
        const Set allowed = node.kept | node.undecided;
        auto found = scout_.violator(allowed, shared_.threshold, kClimbs);
        if (!found && !on_trial())
            found = follower_.any_above(shared_.threshold, allowed,
                                        allowed - shared_.incumbent.blocked());
        if (found) learn(node, *found);
        if (found || shared_.stop.requested()) return false;
        shared_.incumbent.offer(node.blocked);
        return true;
    }

    Set learn(Node<W>& node, const Set& found) {
        const Set violator = scout_.shrink(found, node.kept, shared_.threshold);
        node.add(violator);
        if (learned_.size() < shared_.pool.capacity()) learned_.push_back(violator);
        node.learned = learned_.size();
        return violator;
    }

    const Shared<W>& shared_;
    Follower<W> follower_;
    Scout<W> scout_;
    Packing<W> packing_;
    std::vector<Node<W>> path_;
    std::vector<Set> learned_;  // The violators found in the subtree in hand.
    std::vector<double> pressures_;
    std::uint64_t nodes_ = 0;
};

}  // namespace bench::hitting_set
