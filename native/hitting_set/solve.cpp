#include "solve.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <stdexcept>

#include "fold.hpp"
#include "growth.hpp"
#include "leader.hpp"
#include "singles.hpp"
#include "width.hpp"

namespace bench::hitting_set {
namespace {

template <int W>
class Search {
public:
    using Set = SiteSet<W>;

    Search(const Instance& instance, const Options& options, Stop& stop)
        : instance_(instance),
          options_(options),
          stop_(stop),
          costs_(instance.blocking_costs, instance.blocking_costs + instance.num_sites),
          values_(single_values(instance)),
          useful_(sites_above<W>(values_, 0)),
          contested_((useful_ & sites_above<W>(costs_, 0)) -
                     sites_above<W>(values_, options.threshold)),
          incumbent_(costs_, useful_),
          pool_(options.certify ? SIZE_MAX : options.pool_bytes / sizeof(Set)) {}

    Solution run() {
        const Set forced = useful_ - contested_;
        root_ = {{}, forced, contested_, forced.total(costs_.data())};
        const auto order = in_keeping_order(contested_, values_, costs_.data());
        keep(harmless_sites<W>(instance_, values_, order, options_.threshold));
        if (const auto folded = Folder<W>(instance_, contested_).fold(stop_)) {
            solution_.counters["terms"] = folded->num_terms;
            solution_.counters["cells"] = folded->num_cells;
            const Dominance<W> dominance(*folded, costs_, options_.certify ? Set{} : contested_);
            prove(*folded, try_out(*folded, dominance), order);
            search_tree(*folded, dominance, incumbent_, options_.threads, 0);
        }
        conclude();
        return solution_;
    }

private:
    void keep(const Set& proven) { incumbent_.offer(useful_ - proven); }

    // A good blocking, not proven feasible. The first dives improve theirs many times over, and
    // proving each would take longer than all the rest.
    Set try_out(const Folded<W>& folded, const Dominance<W>& dominance) {
        Incumbent<W> hoped(costs_, incumbent_.blocked());
        const std::uint64_t sites = contested_.size();
        search_tree(folded, dominance, hoped, 1, 1 + sites * sites / 2);
        return hoped.blocked();
    }

    // Keeps as many sites as can be proven safe, first of all those that `hoped` leaves unblocked.
    void prove(const Folded<W>& folded, const Set& hoped, std::vector<int> order) {
        std::stable_partition(order.begin(), order.end(), [&](int i) { return !hoped.has(i); });
        Scout<W> scout(folded);
        Follower<W> follower(folded, stop_);
        keep(grow_kept(order, options_.threshold, scout, follower, stop_));
        solution_.counters["follower_nodes"] += follower.nodes();
    }

    // Raises the root's bound.
    void search_tree(const Folded<W>& folded, const Dominance<W>& dominance,
                     Incumbent<W>& incumbent, int threads, std::uint64_t trial_nodes) {
        constexpr int kSplitDepth = 10;
        Agenda<W> agenda;
        agenda.put(root_);
        const int split_depth = threads > 1 ? kSplitDepth : 0;
        const Shared<W> shared{folded,      costs_,    options_.threshold, dominance, split_depth,
                               trial_nodes, incumbent, pool_,              agenda,    stop_};
        std::deque<Leader<W>> workers;
        for (int k = 0; k < threads; ++k) workers.emplace_back(shared);
        run_workers(workers);
        root_.bound = std::max(root_.bound, agenda.bound(incumbent.cost()));
        for (const Leader<W>& worker : workers) {
            solution_.nodes += worker.nodes();
            solution_.counters["follower_nodes"] += worker.follower_nodes();
        }
    }

    // The first runs on this thread, which alone can see an interruption.
    void run_workers(std::deque<Leader<W>>& workers) {
        const auto or_stop_all = [this](auto&& task) {
            try {
                task();
            } catch (...) {
                stop_.request();
                throw;
            }
        };
        std::vector<std::future<void>> others;
        or_stop_all([&] {
            for (std::size_t k = 1; k < workers.size(); ++k)
                others.push_back(std::async(std::launch::async, or_stop_all,
                                            [&workers, k] { workers[k].work(); }));
            workers[0].work();
        });
        for (auto& other : others) other.get();
    }

    void conclude() {
        solution_.blocked = incumbent_.blocked().list();
        solution_.optimal = root_.bound >= incumbent_.cutoff();
        solution_.bound =
            solution_.optimal ? incumbent_.cost() : incumbent_.rounded_up(root_.bound);

        const auto violators = pool_.violators();
        solution_.counters["violators"] = violators.size();
        if (!options_.certify) return;
        sites_above<W>(values_, options_.threshold).each([&](int site) {
            solution_.violators.push_back({site});
        });
        for (const Set& violator : violators) solution_.violators.push_back(violator.list());
    }

    const Instance& instance_;
    const Options& options_;
    Stop& stop_;
    const std::vector<double> costs_, values_;
    const Set useful_;     // To the follower. The others are never blocked.
    const Set contested_;  // The other useful sites violate alone, or cost nothing to block.
    Incumbent<W> incumbent_;
    Pool<W> pool_;
    Decisions<W> root_;
    Solution solution_;
};

}  // namespace

Solution solve(const Instance& instance, const Options& options, Stop& stop) {
    if (options.threads < 1) throw std::invalid_argument("the search needs at least one thread");
    if (!(options.threshold >= 0)) throw std::invalid_argument("the threshold must be 0 or more");
    return with_width(instance.num_sites,
                      [&](auto width) { return Search<width()>(instance, options, stop).run(); });
}

}  // namespace bench::hitting_set
