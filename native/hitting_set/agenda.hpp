#pragma once

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "node.hpp"
#include "stop.hpp"

namespace bench::hitting_set {

// The subtrees that wait for a worker.
template <int W>
class Agenda {
public:
    void put(const Decisions<W>& subtree) {
        const std::lock_guard lock(mutex_);
        waiting_.push_back(subtree);
        changed_.notify_one();
    }

    // Waits for a subtree. Nothing, once all are finished or the search is stopped.
    std::optional<Decisions<W>> take(Stop& stop) {
        while (!stop.due()) {
            std::unique_lock lock(mutex_);
            if (!waiting_.empty()) {
                const Decisions<W> subtree = waiting_.back();
                waiting_.pop_back();
                ++taken_;
                return subtree;
            }
            if (taken_ == 0) break;
            changed_.wait_for(lock, std::chrono::milliseconds(10));
        }
        return std::nullopt;
    }

    // Every subtree taken is finished, after what is left of it has been put back.
    void finish() {
        const std::lock_guard lock(mutex_);
        if (--taken_ == 0) changed_.notify_all();
    }

    // The least bound of those that wait, and no more than `ceiling`.
    double bound(double ceiling) {
        const std::lock_guard lock(mutex_);
        for (const auto& subtree : waiting_) ceiling = std::min(ceiling, subtree.bound);
        return ceiling;
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Decisions<W>> waiting_;
    int taken_ = 0;
};

}  // namespace bench::hitting_set
