pybind11_add_module(core bindings.cpp best_reply.cpp enumeration.cpp regions.cpp separator.cpp)
install(TARGETS core DESTINATION bench/native)
