#include <numeric>

#include "bridge/heuristic_session.h"
#include "heuristic/tsp/tour_search.h"
#include "heuristic/tsp/tsplib.h"

namespace {

using namespace optimlab;
using namespace optimlab::tsp;
using Rcpp::Named;

const Choices<Metric> kMetrics = {{"MATRIX", Metric::Matrix},  {"PACKED", Metric::Packed},
                                  {"EXACT", Metric::Exact},    {"EUC", Metric::Rounded},
                                  {"CEIL", Metric::Ceiling},   {"MAN", Metric::Manhattan},
                                  {"MAX", Metric::Maximum},    {"ATT", Metric::Att},
                                  {"GEO", Metric::Geographic}, {"SPHERE", Metric::Sphere}};
const Choices<MoveSettings::Rule> kTourRules = {
    {"hill_climbing", MoveSettings::Rule::Climb},
    {"tabu_search", MoveSettings::Rule::Tabu},
    {"simulated_annealing", MoveSettings::Rule::Anneal}};
const Choices<MoveSettings::Kind> kTourMoves = {{"two_opt", MoveSettings::Kind::TwoOpt},
                                                {"insert", MoveSettings::Kind::Insert},
                                                {"swap", MoveSettings::Kind::Swap}};

struct Instance {
  Cities cities;
  Candidates candidates;
  AsymmetricGuide guide;
};

double tour_length(const double* tour, int /*size*/, void* instance) {
  return static_cast<Instance*>(instance)->cities.length(tour);
}

Cities cities_of(SEXP list, Limiter& limiter) {
  const auto city = [&](const char* name) {
    return static_cast<int>(list_number(list, name, 0)) - 1;
  };
  const Ends ends = list_flag(list, "open") ? Ends{true, city("start"), city("end")} : Ends{};
  Cities cities(kMetrics.in(list, "metric"), REAL_RO(list_element(list, "data")),
                static_cast<int>(list_count(list, "count")),
                static_cast<int>(list_count(list, "dimensions")), ends, limiter);
  cities.add_to_each_tour(list_number(list, "offset", 0));
  return cities;
}

// Finds the candidates and a first tour, and keeps some tour in `tour` all along.
void prepare_search(Instance& instance, bool chained, std::vector<int>& tour, Limiter& limiter) {
  const Cities& cities = instance.cities;
  if (chained && !cities.symmetric()) {
    Relaxation relaxation = relax_to_assignment(cities, tour, limiter);
    instance.guide = std::move(relaxation.guide);
    instance.candidates = std::move(relaxation.candidates);
    return;
  }
  instance.candidates = find_candidates(cities, tour, limiter);
  tour = greedy_tour(cities, instance.candidates, limiter);
  if (!cities.ends().open) return;
  cut_open(cities, tour);
  add_gap(cities, instance.candidates);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_tsp_distances(SEXP cities) {
  Limiter limiter = interruptible_limiter();
  const Cities distance = cities_of(cities, limiter);
  Rcpp::NumericMatrix table(distance.size(), distance.size());
  for (int to = 0; to < distance.size(); ++to) {
    limiter.tick(Index{10} * distance.size());
    for (int from = 0; from < distance.size(); ++from) table(from, to) = distance(from, to);
  }
  return table;
}

// The instance, its tour length as a native objective, and if `local` a first tour. Past the
// `deadline` any tour will do, and the search will end before it needs the candidates.
// [[Rcpp::export(rng = false)]]
SEXP cpp_tsp_prepare(SEXP cities, bool local, bool chained, double deadline) {
  Limiter limiter = interruptible_limiter();
  const auto count = static_cast<int>(list_count(cities, "count"));
  const Rcpp::XPtr<Instance> instance(new Instance{cities_of(cities, limiter), {}, {}}, true,
                                      R_NilValue, list_element(cities, "data"));
  std::vector<int> tour;
  if (local) {
    tour.resize(count);
    std::iota(tour.begin(), tour.end(), 0);
    Limiter limited(
        deadline, [](double) { check_interrupt(); }, 0);
    try {
      prepare_search(*instance, chained, tour, limited);
    } catch (const Halt&) {
      instance->candidates = {};
    }
  }
  const RObject length = native_objective(tour_length, count, instance.get(), instance);
  return Rcpp::List::create(Named("instance") = instance, Named("length") = length,
                            Named("tour") = tour,
                            Named("symmetric") = instance->cities.symmetric());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_tsp_search(SEXP problem, SEXP prepared, SEXP settings) {
  const Instance& instance = *Rcpp::XPtr<Instance>(prepared);
  FunctionSession session(problem);
  heuristic::Generator random(session.random());
  const TourContext context{instance.cities, instance.candidates, session.objective(), random,
                            session.start()};
  std::unique_ptr<TourSearch> search;
  if (list_element(settings, "rule") != R_NilValue) {
    search = move_search(context, {kTourRules.in(settings, "rule"), kTourMoves.in(settings, "kind"),
                                   list_count(settings, "tenure"), list_number(settings, "t0"),
                                   list_number(settings, "a")});
  } else {
    search = list_flag(settings, "exact") ? exact_search(context)
                                          : chained_search(context, instance.guide);
  }
  return session.drive(*search, list_number(settings, "rows"), &search->best());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_parse_tsplib(SEXP bytes) {
  Limiter limiter = interruptible_limiter();
  try {
    const TsplibFile file = parse_tsplib(
        {reinterpret_cast<const char*>(RAW(bytes)), static_cast<std::size_t>(Rf_xlength(bytes))},
        limiter);
    return Rcpp::List::create(Named("name") = file.name, Named("weight_type") = file.weight_type,
                              Named("cities") = static_cast<int>(file.cities),
                              Named("coordinates") = file.coordinates,
                              Named("display") = file.display, Named("weights") = file.weights,
                              Named("tour") = file.tour, Named("fixed_edges") = file.fixed_edges);
  } catch (const TsplibFault& fault) {
    return Rcpp::List::create(Named("line") = static_cast<double>(fault.line),
                              Named("error") = fault.message);
  }
}
