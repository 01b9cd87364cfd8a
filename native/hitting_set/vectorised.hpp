#pragma once

// The build assumes nothing of the processor. `vectorised(work)` compiles `work` and all that it
// calls a second time for AVX2 and the bit instructions, and picks a version when it runs. Fused
// multiply-add stays off, so both versions round alike and search the same tree.

#include <cstddef>
#include <vector>

namespace bench::hitting_set {

// Out of line, so that vectorised code does not carry a copy of the allocator.
template <typename T>
__attribute__((noinline)) void lengthen(std::vector<T>& items, std::size_t size) {
    items.resize(size);
}

// Neither version is inlined, or nested uses would multiply the code and the time to compile it.
template <typename Work>
__attribute__((noinline)) auto portably(Work& work) {
    return work();
}

#if defined(__x86_64__) && !defined(BENCH_PORTABLE_ONLY)

inline const bool has_avx2 = [] {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}();

template <typename Work>
__attribute__((noinline, flatten, target("avx2,bmi,bmi2,popcnt"))) auto with_avx2(Work& work) {
    return work();
}

template <typename Work>
auto vectorised(Work&& work) {
    return has_avx2 ? with_avx2(work) : portably(work);
}

#else

template <typename Work>
auto vectorised(Work&& work) {
    return portably(work);
}

#endif

}  // namespace bench::hitting_set
