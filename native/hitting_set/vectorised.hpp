#pragma once

// The build assumes nothing of the processor. `vectorised(work)` compiles `work` and all that it
// calls a second time for AVX2 and the bit instructions, and picks a version when it runs. Fused
// multiply-add stays off, so both versions round alike and search the same tree.

namespace bench::hitting_set {

#if defined(__x86_64__) && !defined(BENCH_PORTABLE_ONLY)

inline const bool has_avx2 = [] {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
           __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
}();

template <typename Work>
__attribute__((target("avx2,bmi,bmi2,popcnt"), flatten, noinline)) auto with_avx2(Work& work) {
    return work();
}

template <typename Work>
auto vectorised(Work&& work) {
    return has_avx2 ? with_avx2(work) : work();
}

#else

template <typename Work>
auto vectorised(Work&& work) {
    return work();
}

#endif

}  // namespace bench::hitting_set
