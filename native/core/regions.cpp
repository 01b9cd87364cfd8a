#include "regions.hpp"

#include <algorithm>
#include <map>

namespace bench::core {

std::vector<Region> find_regions(const Instance& instance, const std::vector<bool>& usable) {
    std::vector<Region> regions;
    std::map<std::vector<int>, std::size_t> places;
    std::vector<int> sites;
    std::vector<double> scores;
    for (std::size_t j = 0; j < instance.num_customers; ++j) {
        sites.clear();
        scores.clear();
        for (auto k = instance.starts[j]; k < instance.starts[j + 1]; ++k) {
            if (!usable[instance.sites[k]]) continue;
            sites.push_back(instance.sites[k]);
            scores.push_back(instance.weights[j] * instance.levels[k]);
        }
        if (sites.empty()) continue;
        const auto [place, is_new] = places.try_emplace(sites, regions.size());
        if (is_new) regions.push_back({std::vector<Region::Offer>(sites.size())});
        for (std::size_t k = 0; k < sites.size(); ++k) {
            Region::Offer& offer = regions[place->second].offers[k];
            offer.site = sites[k];
            offer.total += scores[k];
            offer.scores.push_back(scores[k]);
        }
    }
    return regions;
}

std::vector<int> sweep_order(const std::vector<Region>& regions, int num_sites, Watch& watch) {
    // A site's overlap with the sites that are left, less that with the sites that are placed.
    std::vector<double> strain(num_sites);
    std::vector<std::vector<const Region*>> regions_of(num_sites);
    const auto size = [](const Region& region) { return 1.0 * region.offers[0].scores.size(); };
    for (const Region& region : regions)
        for (const auto& offer : region.offers) {
            regions_of[offer.site].push_back(&region);
            strain[offer.site] += size(region) * (region.offers.size() - 1);
        }

    std::vector<int> order;
    for (int site = 0; site < num_sites; ++site)
        if (!regions_of[site].empty()) order.push_back(site);
    const auto easier = [&](int a, int b) { return strain[a] < strain[b]; };
    for (auto next = order.begin(); next != order.end() && !watch.stop_after(order.size()); ++next) {
        std::iter_swap(next, std::min_element(next, order.end(), easier));
        for (const Region* region : regions_of[*next]) {
            for (const auto& offer : region->offers) strain[offer.site] -= 2 * size(*region);
            watch.stop_after(region->offers.size());
        }
    }
    return order;
}

}  // namespace bench::core
