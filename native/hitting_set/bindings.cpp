#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "../core/bound_instance.hpp"
#include "solve.hpp"

namespace py = pybind11;
namespace hs = bench::hitting_set;
using bench::BoundInstance;

PYBIND11_MODULE(hitting_set, module) {
    py::module_::import("bench.native.core");  // It registers the instance type.
    module.attr("MAX_SITES") = hs::kMaxSites;

    py::class_<hs::Solution>(module, "Solution")
        .def_readonly("blocked", &hs::Solution::blocked)
        .def_readonly("optimal", &hs::Solution::optimal)
        .def_readonly("bound", &hs::Solution::bound)
        .def_readonly("nodes", &hs::Solution::nodes)
        .def_readonly("counters", &hs::Solution::counters)
        .def_readonly("violators", &hs::Solution::violators);

    module.def(
        "solve",
        [](const BoundInstance& instance, double threshold, double time_limit, int threads,
           bool certify) {
            return bench::without_gil([&](const auto& interrupted) {
                hs::Stop stop(time_limit, interrupted);
                return hs::solve(instance.view, {threshold, threads, certify}, stop);
            });
        },
        py::arg("instance"), py::arg("threshold"), py::arg("time_limit"), py::arg("threads"),
        py::arg("certify"));

    module.def(
        "best_reply",
        [](const BoundInstance& instance, const std::vector<int>& blocked, double time_limit) {
            return bench::without_gil([&](const auto& interrupted) {
                hs::Stop stop(time_limit, interrupted);
                const hs::Reply reply = hs::best_reply(instance.view, blocked, stop);
                return std::pair(reply.opened, reply.proven);
            });
        },
        py::arg("instance"), py::arg("blocked"), py::arg("time_limit"));
}
