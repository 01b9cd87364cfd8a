find_package(Threads REQUIRED)

# Most hot loops are vectorised by hand, so -O3 and link-time optimisation only slow the build.
pybind11_add_module(hitting_set NO_EXTRAS bindings.cpp best_reply.cpp solve.cpp)
target_compile_options(hitting_set PRIVATE -O2 -fopenmp-simd)
target_link_libraries(hitting_set PRIVATE Threads::Threads)
install(TARGETS hitting_set DESTINATION bench/native)
