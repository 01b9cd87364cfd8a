#pragma once

#include "cuts.hpp"

namespace bench::icut {

// Finds short improving directions by repair: it takes a unit step that lowers the follower's
// cost, and then only steps that mend a row which the earlier ones broke.
class DirectionSearch {
public:
    DirectionSearch(const Follower& follower, const Vector& point, int limit)
        : f_(follower), point_(point), limit_(limit), slack_(f_.rhs_), direction_(f_.cost_.size()) {
        for (int i = 0; i < count(slack_); ++i) {
            const double step = f_.steps_[i];
            slack_[i] += (step > 0 ? step * (1 - kLeastDepth) : -kLeastSlack) -
                         activity(f_.rows_[i], point).value;
            slack_[i] = std::max(slack_[i], 0.0);
        }
    }

    // The shortest that there are.
    std::vector<Row> run(int length) {
        for (int steps = 1; steps <= length && found_.empty(); ++steps)
            for (int j = 0; j < count(direction_); ++j)
                if (f_.cost_[j] != 0) extend({j, f_.cost_[j] < 0 ? 1.0 : -1.0}, 0, steps);
        return found_;
    }

private:
    // A facet closer to the point than this share of its step gives too shallow a cut.
    static constexpr double kLeastDepth = 0.2;

    // The same for a row without a step, as a distance.
    static constexpr double kLeastSlack = 1e-4;

    void extend(Entry step, double cost, int left) {
        const int j = step.index;
        const double reached = point_[f_.first_ + j] + direction_[j] + step.value;
        cost += step.value * f_.cost_[j];
        if (!f_.own_integer_[j] || direction_[j] * step.value < 0 || cost > -kLpError ||
            reached > f_.box_.upper[j] + 1 - kLeastDepth ||
            reached < f_.box_.lower[j] - 1 + kLeastDepth || count(found_) >= limit_ || work_ < 0)
            return;
        take(step, 1);
        path_.push_back(j);
        const int broken = most_broken_row();
        if (broken < 0)
            record();
        else if (left > 1)
            for (Entry e : f_.own_[broken]) {
                if (left == 2 && slack_[broken] + std::abs(e.value) < 0) continue;
                extend({e.index, e.value > 0 ? -1.0 : 1.0}, cost, left - 1);
            }
        path_.pop_back();
        take(step, -1);
    }

    void take(Entry step, double sign) {
        direction_[step.index] += sign * step.value;
        for (Entry e : f_.own_columns_[step.index]) slack_[e.index] -= sign * step.value * e.value;
        work_ -= 5 + 2 * count(f_.own_columns_[step.index]);
    }

    int most_broken_row() const {
        int worst = -1;
        double least = -kFeasibility;
        for (int j : path_)
            for (Entry e : f_.own_columns_[j])
                if (slack_[e.index] < least) least = slack_[worst = e.index];
        return worst;
    }

    void record() {
        Row direction;
        for (int j = 0; j < count(direction_); ++j)
            if (direction_[j] != 0) direction.push_back({j, direction_[j]});
        const auto same = [&](const Row& other) {
            return other.size() == direction.size() &&
                   std::all_of(other.begin(), other.end(),
                               [&](Entry e) { return direction_[e.index] == e.value; });
        };
        if (std::none_of(found_.begin(), found_.end(), same)) found_.push_back(direction);
    }

    const Follower& f_;
    const Vector& point_;
    int limit_, work_ = 200'000;
    Vector slack_, direction_;
    std::vector<int> path_;
    std::vector<Row> found_;
};

}  // namespace bench::icut
