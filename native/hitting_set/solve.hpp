#pragma once

// The two entry points. docs/hitting-set.md explains the method.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "../core/instance.hpp"
#include "stop.hpp"

namespace bench::hitting_set {

inline constexpr int kMaxSites = 1024;

struct Options {
    double threshold = 0;  // An affordable set that scores more is a violator.
    int threads = 1;
    bool certify = false;              // Return violators that prove the bound on their own.
    std::size_t pool_bytes = 1 << 24;  // Not a limit when certifying.
};

struct Solution {
    std::vector<int> blocked;  // Always feasible.
    bool optimal = false;
    double bound = 0;
    std::uint64_t nodes = 0;
    std::map<std::string, double> counters;
    std::vector<std::vector<int>> violators;
};

struct Reply {
    std::vector<int> opened;
    bool proven = false;
};

// Both throw std::invalid_argument above kMaxSites sites.
Solution solve(const Instance& instance, const Options& options, Stop& stop);
Reply best_reply(const Instance& instance, const std::vector<int>& blocked, Stop& stop);

}  // namespace bench::hitting_set
