#include "solve.hpp"

#include <algorithm>
#include <deque>
#include <future>
#include <limits>

#include "fold.hpp"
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
        agenda_.put({{}, forced, contested_, forced.total(costs_.data())});
        const auto order = in_keeping_order(contested_, values_, costs_.data());
        incumbent_.offer(useful_ - harmless_sites<W>(instance_, values_, order, options_.threshold));
        if (const auto folded = Folder<W>(instance_, contested_).fold(stop_)) {
            solution_.counters["terms"] = folded->num_terms;
            solution_.counters["cells"] = folded->num_cells;
            search_tree(*folded);
        }
        conclude();
        return solution_;
    }

private:
    void search_tree(const Folded<W>& folded) {
        constexpr int kSplitDepth = 10;
        const Dominance<W> dominance(folded, costs_, options_.certify ? Set{} : contested_);
        const int split_depth = options_.threads > 1 ? kSplitDepth : 0;
        const Shared<W> shared{folded,     costs_, options_.threshold, dominance, split_depth,
                               incumbent_, pool_,  agenda_,            stop_};
        std::deque<Leader<W>> workers;
        for (int k = 0; k < options_.threads; ++k) workers.emplace_back(shared);
        run_workers(workers);
        for (const Leader<W>& worker : workers) {
            solution_.nodes += worker.nodes();
            solution_.counters["follower_solves"] += worker.follower_solves();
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
        const Set blocked = incumbent_.blocked();
        double bound = std::numeric_limits<double>::infinity();
        for (const auto& subtree : agenda_.waiting()) bound = std::min(bound, subtree.bound);
        solution_.blocked = blocked.list();
        solution_.optimal = bound >= incumbent_.cutoff();
        solution_.bound =
            solution_.optimal ? blocked.total(costs_.data()) : incumbent_.rounded_up(bound);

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
    Agenda<W> agenda_;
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
