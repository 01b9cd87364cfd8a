#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <tuple>

#include "cuts.hpp"
#include "milp.hpp"

namespace py = pybind11;
using namespace bench::icut;

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Floats = const Array<double>&;
using Mask = const Array<bool>&;

Vector vector(Floats array) { return {array.data(), array.data() + array.size()}; }
Flags flags(Mask array) { return {array.data(), array.data() + array.size()}; }
Box box(Floats lower, Floats upper) { return {vector(lower), vector(upper)}; }
py::object array(const Vector& values) { return Array<double>(values.size(), values.data()); }
py::object array(const std::optional<Vector>& values) {
    return values ? array(*values) : py::none();
}

py::list pairs(const Row& row) {
    py::list list;
    for (Entry e : row) list.append(py::make_tuple(e.index, e.value));
    return list;
}

// From a SciPy array in CSR form, with sorted indices and no zeros.
Matrix matrix(const py::object& csr) {
    const Array<int> starts(csr.attr("indptr")), indices(csr.attr("indices"));
    const Array<double> values(csr.attr("data"));
    Matrix rows(starts.size() - 1);
    for (int i = 0; i < count(rows); ++i)
        for (int k = starts.data()[i]; k < starts.data()[i + 1]; ++k)
            rows[i].push_back({indices.data()[k], values.data()[k]});
    return rows;
}

struct Rows {
    Matrix rows;
    Flags integer;
};

py::tuple solve_rows(const Rows& self, Floats rhs, Floats cost, Floats lower, Floats upper,
                     double cutoff, double objective_stop, double work, double seconds) {
    const Result result =
        solve({self.rows, self.integer, vector(rhs), vector(cost), box(lower, upper)},
              {cutoff, objective_stop, work, seconds});
    return py::make_tuple(array(result.point), result.finished);
}

py::object tighten_rows(const Rows& self, Floats rhs, Floats lower, Floats upper) {
    Box tight = box(lower, upper);
    if (!tighten(self.rows, vector(rhs), self.integer, tight)) return py::none();
    return py::make_tuple(array(tight.lower), array(tight.upper));
}

py::list intersection_cuts(const Follower& self, const std::vector<Disjunction>& sets, Floats point,
                           Floats lower, Floats upper, std::vector<int> basic, const py::list& rows,
                           int limit) {
    Vertex vertex{vector(point), box(lower, upper), std::move(basic), {}};
    for (const py::handle item : rows) {
        const auto [indices, values, lhs, rhs] =
            item.cast<std::tuple<std::vector<int>, Vector, double, double>>();
        vertex.rows.push_back({{}, lhs, rhs});
        for (int k = 0; k < count(indices); ++k)
            vertex.rows.back().row.push_back({indices[k], values[k]});
    }
    py::list cuts;
    for (const Cut& cut : self.intersection_cuts(vertex, sets, limit))
        cuts.append(py::make_tuple(pairs(cut.row), cut.lhs));
    return cuts;
}

void bind_follower(py::module_& module) {
    py::class_<Disjunction>(module, "Disjunction");
    py::class_<Follower>(module, "Follower")
        .def(py::init([](const py::object& rows, Floats rhs, Floats steps, Floats linking_steps,
                         Mask integer, int num_linking, Floats cost, Floats lower, Floats upper) {
            return new Follower(matrix(rows), vector(rhs), vector(steps), vector(linking_steps),
                                flags(integer), num_linking, vector(cost), box(lower, upper));
        }))
        .def("residual_rhs",
             [](const Follower& self, Floats lower, Floats upper) {
                 return array(self.residual_rhs(box(lower, upper)));
             })
        .def("critical_columns",
             [](const Follower& self, Floats reply, Floats x, Floats lower, Floats upper) {
                 return pairs(self.critical_columns(vector(reply), vector(x), box(lower, upper)));
             })
        .def("improving_solution",
             [](const Follower& self, Floats reply, double error, Floats lower, Floats upper) {
                 return self.improving_solution(vector(reply), error, box(lower, upper));
             })
        .def("reply_with_few_facets",
             [](const Follower& self, Floats point, Floats lower, Floats upper, double work) {
                 return array(self.reply_with_few_facets(vector(point), box(lower, upper), work));
             })
        .def("short_directions",
             [](const Follower& self, Floats point, Floats lower, Floats upper, int length,
                int limit) {
                 return self.short_directions(vector(point), box(lower, upper), length, limit);
             })
        .def("direction_with_least_slack",
             [](const Follower& self, Floats point, Floats lower, Floats upper, double work) {
                 const Box node = box(lower, upper);
                 std::vector<Disjunction> sets;
                 if (const auto direction =
                         self.direction_with_least_slack(vector(point), node, work))
                     sets.push_back(self.improving_direction(*direction, node));
                 return sets;
             })
        .def("hypercube", [](const Follower& self, Floats x, Floats lower,
                             Floats upper) { return self.hypercube(vector(x), box(lower, upper)); })
        .def("intersection_cuts", &intersection_cuts);
}

void bind_interdiction(py::module_& module) {
    py::class_<Interdiction>(module, "Interdiction")
        .def(py::init([](const py::object& rows, Floats rhs, Mask integer, Floats cost,
                         Floats lower, Floats upper, Mask blockable) {
            return new Interdiction(matrix(rows), vector(rhs), flags(integer), vector(cost),
                                    box(lower, upper), flags(blockable));
        }))
        .def("best_reply",
             [](const Interdiction& self, Floats blocked, double cutoff, double work) {
                 return array(self.best_reply(vector(blocked), cutoff, work));
             })
        .def("cut",
             [](const Interdiction& self, Floats reply, Floats blocked) {
                 const auto [constant, slopes] = self.cut(vector(reply), vector(blocked));
                 return py::make_tuple(constant, array(slopes));
             })
        .def("replaces", &Interdiction::replaces);
}

}  // namespace

PYBIND11_MODULE(icut, module) {
    module.attr("CANCELLING_SIZE") = kCancellingSize;
    module.def("row_tolerance", &row_tolerance);
    py::class_<Rows>(module, "Rows")
        .def(py::init([](const py::object& rows, Mask integer) {
            return new Rows{matrix(rows), flags(integer)};
        }))
        .def("solve", &solve_rows)
        .def("tighten", &tighten_rows);
    bind_follower(module);
    bind_interdiction(module);
}
