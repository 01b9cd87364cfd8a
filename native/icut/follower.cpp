#include "cone.hpp"
#include "cuts.hpp"
#include "directions.hpp"
#include "milp.hpp"

namespace bench::icut {
namespace {

// The least value above `limit` that a multiple of `step` can take. With no step, `limit` itself.
double next_above(double limit, double step, double size) {
    return step > 0 ? step * (std::floor((limit + row_tolerance(size)) / step) + 1) : limit;
}

// Leaves out a disjunct that no point of the node meets (Theorem 5).
void add(Disjunction& set, const Row& form, double threshold, const Box& node) {
    if (node.max_activity(form) >= threshold - kLpError - kFeasibility * std::abs(threshold))
        set.disjuncts.push_back({&form, threshold});
}

// A program that is put together column by column and row by row.
struct Builder {
    Matrix rows;
    Vector rhs, cost;
    Flags integer;
    Box box;

    int add_column(double price, double upper, bool integral) {
        cost.push_back(price);
        integer.push_back(integral);
        box.lower.push_back(0);
        box.upper.push_back(upper);
        return count(cost) - 1;
    }

    void add_row(Row row, double side) {
        rows.push_back(std::move(row));
        rhs.push_back(side);
    }

    std::optional<Vector> search(double work) const {
        return solve({rows, integer, rhs, cost, box}, {kInfinity, -kInfinity, work}).point;
    }
};

Row sparse(const Vector& dense) {
    Row row;
    for (int j = 0; j < count(dense); ++j)
        if (dense[j] != 0) row.push_back({j, dense[j]});
    return row;
}

}  // namespace

Follower::Follower(Matrix rows, Vector rhs, Vector steps, Vector linking_steps, Flags integer,
                   int num_linking, Vector cost, Box box)
    : rows_(std::move(rows)),
      linking_(rows_.size()),
      own_(rows_.size()),
      rhs_(std::move(rhs)),
      steps_(std::move(steps)),
      linking_steps_(std::move(linking_steps)),
      cost_(std::move(cost)),
      integer_(std::move(integer)),
      box_(std::move(box)),
      num_linking_(num_linking),
      first_(count(integer_) - count(cost_)) {
    for (int i = 0; i < count(rows_); ++i)
        for (Entry e : rows_[i]) {
            if (e.index < first_)
                linking_[i].push_back(e);
            else
                own_[i].push_back({e.index - first_, e.value});
        }
    linking_columns_ = transposed(linking_, num_linking_);
    own_columns_ = transposed(own_, count(cost_));
    own_integer_.assign(integer_.begin() + first_, integer_.end());
    for (int j = 0; j < count(integer_); ++j) {
        up_.push_back({{j, 1}});
        down_.push_back({{j, -1}});
    }
    for (Entry e : sparse(cost_)) gain_.push_back({first_ + e.index, -e.value});
}

Vector Follower::residual_rhs(const Box& node) const {
    Vector residual = rhs_;
    for (int i = 0; i < count(residual); ++i) {
        Sum linking;
        for (Entry e : linking_[i]) linking.add(node.max_term(e));
        residual[i] =
            steps_[i] == 0 ? icut::residual_rhs(rhs_[i], linking) : rhs_[i] - linking.value;
    }
    return residual;
}

Row Follower::critical_columns(const Vector& reply, const Vector& x, const Box& node) const {
    Vector slack = rhs_;
    for (int i = 0; i < count(slack); ++i) {
        const Sum used = activity(own_[i], reply);
        slack[i] += row_tolerance(used.size) - used.value - activity(linking_[i], x).value;
        slack[i] = std::max(slack[i], kFeasibility);
    }
    const auto harm = [&](int j, Entry e) { return node.max_term({j, e.value}) - e.value * x[j]; };
    Row order, critical;
    for (int j = 0; j < num_linking_; ++j) {
        order.push_back({j, 0});
        for (Entry e : linking_columns_[j]) order[j].value += harm(j, e) / slack[e.index];
    }
    std::stable_sort(order.begin(), order.end(),
                     [](Entry a, Entry b) { return a.value < b.value; });
    for (const auto [j, score] : order) {
        bool up = false, down = false;
        for (Entry e : linking_columns_[j])
            if (harm(j, e) > slack[e.index]) (e.value > 0 ? up : down) = true;
        if (up || down) critical.push_back({j, static_cast<double>(up - down)});
        for (Entry e : linking_columns_[j])
            if (!(e.value > 0 ? up : down)) slack[e.index] -= harm(j, e);
    }
    std::reverse(critical.begin(), critical.end());
    return critical;
}

Disjunction Follower::improving_solution(const Vector& reply, double error, const Box& node) const {
    Disjunction set;
    Sum value;
    for (int j = 0; j < count(cost_); ++j) value.add(cost_[j] * reply[j]);
    add(set, gain_, -value.value - error - row_tolerance(value.size), node);
    for (int i = 0; i < count(rows_); ++i) {
        const Sum used = activity(own_[i], reply);
        const double residual = rhs_[i] - used.value, size = used.size + std::abs(rhs_[i]);
        if (node.max_activity(linking_[i]) > residual + row_tolerance(size))
            add(set, linking_[i], next_above(residual, linking_steps_[i], size), node);
    }
    return set;
}

std::optional<Vector> Follower::reply_with_few_facets(const Vector& point, const Box& node,
                                                      double work) const {
    Builder milp{{}, {}, Vector(cost_.size()), own_integer_, box_};
    const double value = -activity(gain_, point).value;
    milp.add_row(sparse(cost_), value - 0.5);
    for (int i = 0; i < count(rows_); ++i) {
        const double step = linking_steps_[i], highest = node.max_activity(linking_[i]);
        double now = activity(linking_[i], point).value;
        if (step > 0) now = step * std::floor(now / step + 0.2);
        Row row = own_[i];
        const bool removable = highest > now + kLpError && highest < kInfinity;
        if (removable) row.push_back({milp.add_column(1, 1, true), now - highest});
        milp.add_row(std::move(row), rhs_[i] - (removable ? highest : now));
    }
    auto reply = milp.search(work);
    if (reply) reply->resize(cost_.size());
    return reply;
}

Disjunction Follower::improving_direction(const Row& direction, const Box& node) const {
    Disjunction set;
    Vector change(rows_.size());
    for (const auto [j, step] : direction) {
        for (Entry e : own_columns_[j]) change[e.index] += step * e.value;
        const double bound = step > 0 ? box_.upper[j] : -box_.lower[j];
        if (bound < kInfinity)
            add(set, (step > 0 ? up_ : down_)[first_ + j], bound - std::abs(step) + own_integer_[j],
                node);
    }
    for (int i = 0; i < count(rows_); ++i)
        if (change[i] > 0)
            add(set, rows_[i], next_above(rhs_[i] - change[i], steps_[i], std::abs(rhs_[i])), node);
    return set;
}

std::vector<Disjunction> Follower::short_directions(const Vector& point, const Box& node,
                                                    int length, int limit) const {
    std::vector<Disjunction> sets;
    for (const Row& direction : DirectionSearch(*this, point, limit).run(length))
        sets.push_back(improving_direction(direction, node));
    return sets;
}

std::optional<Row> Follower::direction_with_least_slack(const Vector& point, const Box& node,
                                                        double work) const {
    constexpr double kLongestStep = 100;
    Builder milp{{}, {}, Vector(cost_.size()), own_integer_, box_};
    for (int j = 0; j < count(cost_); ++j) {
        const double y = point[first_ + j], reach = own_integer_[j] ? kLongestStep : 0;
        milp.box.lower[j] = std::max(std::ceil(box_.lower[j] - y - kLpError), -reach);
        milp.box.upper[j] = std::min(std::floor(box_.upper[j] - y + kLpError), reach);
    }
    milp.add_row(sparse(cost_), -kLeastChange);
    for (int i = 0; i < count(rows_); ++i) {
        const double slack = std::max(rhs_[i] - activity(rows_[i], point).value + kLpError, 0.0);
        Row row = own_[i];
        const double idle = std::max(rhs_[i] - node.max_activity(rows_[i]), 0.0);
        if (slack > idle + kLeastChange)
            row.push_back({milp.add_column(1 / (slack + 1), slack - idle, false), -1});
        milp.add_row(std::move(row), std::min(idle, slack));
    }
    auto direction = milp.search(work);
    if (!direction) return std::nullopt;
    direction->resize(cost_.size());
    return sparse(*direction);
}

Disjunction Follower::hypercube(const Vector& x, const Box& node) const {
    Disjunction set;
    for (int j = 0; j < num_linking_; ++j) {
        add(set, up_[j], x[j] + 1, node);
        add(set, down_[j], 1 - x[j], node);
    }
    return set;
}

std::vector<Cut> Follower::intersection_cuts(const Vertex& vertex,
                                             const std::vector<Disjunction>& sets,
                                             int limit) const {
    Cone cone(vertex, integer_);
    std::vector<Cut> cuts;
    for (const Disjunction& set : sets)
        if (auto cut = cone.cut(set)) cuts.push_back(std::move(*cut));
    std::stable_sort(cuts.begin(), cuts.end(),
                     [](const Cut& a, const Cut& b) { return a.efficacy > b.efficacy; });
    cuts.resize(std::min(count(cuts), limit));
    return cuts;
}

}  // namespace bench::icut
