find_package(Threads REQUIRED)

pybind11_add_module(hitting_set NO_EXTRAS bindings.cpp best_reply.cpp solve.cpp)
target_link_libraries(hitting_set PRIVATE Threads::Threads)
install(TARGETS hitting_set DESTINATION bench/native)
