#include "bridge/convert.h"
#include "bridge/heuristic_session.h"
#include "heuristic/annealing.h"
#include "heuristic/global/global_search.h"
#include "heuristic/population.h"
#include "heuristic/trajectory.h"
#include "local/quick_descent.h"

namespace {

using namespace optimlab;
using namespace optimlab::heuristic;

const Choices<Cooling::Schedule> kSchedules = {{"geometric", Cooling::Schedule::Geometric},
                                               {"linear", Cooling::Schedule::Linear},
                                               {"inverse", Cooling::Schedule::Inverse},
                                               {"logarithmic", Cooling::Schedule::Logarithmic}};
const Choices<MoveKind> kMoves = {{"uniform", MoveKind::Uniform}, {"gaussian", MoveKind::Gaussian},
                                  {"flip", MoveKind::Flip},       {"step", MoveKind::Step},
                                  {"swap", MoveKind::Swap},       {"insert", MoveKind::Insert},
                                  {"two_opt", MoveKind::TwoOpt},  {"user", MoveKind::User}};
const Choices<Selection::Kind> kSelections = {{"tournament", Selection::Kind::Tournament},
                                              {"rank", Selection::Kind::Rank},
                                              {"roulette", Selection::Kind::Roulette}};
const Choices<Crossover::Kind> kCrossovers = {
    {"one_point", Crossover::Kind::Points}, {"k_point", Crossover::Kind::Points},
    {"uniform", Crossover::Kind::Uniform},  {"pmx", Crossover::Kind::Pmx},
    {"order", Crossover::Kind::Order},      {"blend", Crossover::Kind::Blend}};
const Choices<Replacement> kReplacements = {
    {"generational", Replacement::Generational}, {"strict_elitism", Replacement::StrictElitism},
    {"weak_elitism", Replacement::WeakElitism},  {"delete_n", Replacement::DeleteN},
    {"delete_n_last", Replacement::DeleteNLast}, {"retirement_home", Replacement::RetirementHome}};
const Choices<ClimbingSettings::Rule> kClimbingRules = {
    {"best", ClimbingSettings::Rule::Best},
    {"stochastic", ClimbingSettings::Rule::Stochastic},
    {"continuous", ClimbingSettings::Rule::Continuous}};
const Choices<SwarmSettings::Topology> kTopologies = {{"random", SwarmSettings::Topology::Random},
                                                      {"ring", SwarmSettings::Topology::Ring},
                                                      {"global", SwarmSettings::Topology::Global}};

Cooling cooling_of(SEXP settings) {
  return {kSchedules.in(settings, "schedule"), list_number(settings, "t0"),
          list_number(settings, "a"), list_number(settings, "steps")};
}

NeighbourhoodSettings neighbourhood_of(SEXP settings, HeuristicSession& session) {
  SEXP moves = list_element(settings, "moves");
  return {kMoves.in(moves, "kind"),
          to_vector(list_element(moves, "d")),
          session.hook(list_element(moves, "user")),
          list_flag(moves, "random"),
          list_flag(moves, "many_sizes"),
          list_count(moves, "most")};
}

Selection selection_of(SEXP settings) {
  return {kSelections.in(settings, "kind"), list_count(settings, "size"),
          list_number(settings, "p"), nullptr};
}

Crossover crossover_of(SEXP settings) {
  Crossover crossover;
  crossover.kind = kCrossovers.in(settings, "kind");
  crossover.points = list_count(settings, "points");
  return crossover;
}

Mutation mutation_of(SEXP settings) {
  return {kMoves.in(settings, "kind"), list_number(settings, "rate"), nullptr};
}

GeneticSettings genetics_of(SEXP settings, HeuristicSession& session) {
  const auto with_user = [&](const char* name, auto read) {
    auto part = read(list_element(settings, name));
    part.user = session.hook(list_element(list_element(settings, name), "user"));
    return part;
  };
  Mutation mutation = mutation_of(list_element(settings, "mutation"));
  mutation.user = session.pointwise_hook(list_element(list_element(settings, "mutation"), "user"));
  return {list_count(settings, "population"),
          list_count(settings, "bits"),
          list_flag(settings, "gray"),
          with_user("selection", selection_of),
          with_user("crossover", crossover_of),
          list_number(settings, "crossover_rate"),
          std::move(mutation),
          kReplacements.in(settings, "replacement"),
          list_count(settings, "replacement_size")};
}

GlobalSettings global_settings(SEXP settings, HeuristicSession& session) {
  GlobalSettings global;
  if (list_flag(settings, "descends")) {
    global.local_solver = [&session](const std::vector<Index>& free, LocalSolver::Value value) {
      return quick_descent(session.objective(), session.equality(), session.inequality(), free,
                           std::move(value));
    };
  }
  global.projection = &session.projection();
  global.noisy = list_flag(settings, "noisy");
  global.target = list_number(settings, "target", -kInfinity);
  return global;
}

std::unique_ptr<Search> search_of(const std::string& name, SEXP settings,
                                  HeuristicSession& session) {
  const Context context = session.context();
  if (name == "climbing") {
    return hill_climbing(context, neighbourhood_of(settings, session),
                         {kClimbingRules.in(settings, "rule"), list_number(settings, "restarts"),
                          list_flag(settings, "adapts")});
  }
  if (name == "tabu") {
    return tabu_search(context, neighbourhood_of(settings, session),
                       {list_flag(settings, "randomised"), list_flag(settings, "aspiration"),
                        list_count(settings, "least"), list_count(settings, "most")});
  }
  if (name == "annealing") {
    return annealing(context, neighbourhood_of(settings, session), cooling_of(settings),
                     list_flag(settings, "adapts"));
  }
  if (name == "global") return global_search(context, global_settings(settings, session));
  if (name == "genetic") return genetic_algorithm(context, genetics_of(settings, session));
  if (name == "swarm") {
    return particle_swarm(context,
                          {list_count(settings, "population"), kTopologies.in(settings, "topology"),
                           list_number(settings, "inertia"), list_number(settings, "cognitive"),
                           list_number(settings, "social")});
  }
  const StrategySettings strategy{list_count(settings, "population"),
                                  list_count(settings, "parents"), list_number(settings, "sigma"),
                                  list_number(settings, "restarts"), name == "plus"};
  return name == "cma" ? covariance_adaptation(context, strategy)
                       : classic_strategy(context, strategy);
}

// Applies an operator with the numbers of `source`, as in Draws.
template <class Operator>
void with_draws(SEXP source, const Operator& apply) {
  RStream stream;
  Draws draws(source, stream);
  Generator random = source == R_NilValue ? Generator(draws) : Generator::following(draws);
  apply(random);
  stream.hand_to_r();
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_simulated_annealing(SEXP problem, SEXP radius, SEXP cooling, double rows) {
  FunctionSession session(problem);
  Draws draws(session.option("next_draws"), session.random());
  Generator random = Generator::following(draws);
  Annealing method(session.objective(), random, {to_vector(radius), cooling_of(cooling)});
  if (session.option("next_draws") != R_NilValue) random.record_in(method.working());
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_metaheuristic(SEXP problem, SEXP name, SEXP settings) {
  HeuristicSession session(problem);
  return session.run(*search_of(CHAR(Rf_asChar(name)), settings, session));
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_genetic_selection(SEXP values, double count, SEXP settings, SEXP source) {
  std::vector<Merit> merits;
  for (const double value : Rcpp::NumericVector(values)) {
    merits.push_back(value < kInfinity ? Merit{0, value} : Merit{2, 0});
  }
  Limiter limiter = interruptible_limiter();
  std::vector<Index> parents(static_cast<std::size_t>(count));
  Steps unkept;
  with_draws(source, [&](Generator& random) {
    selection_of(settings).choose(merits, random, limiter, unkept, parents);
  });
  return Rcpp::IntegerVector(parents.begin(), parents.end());
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_genetic_crossover(SEXP parents, SEXP genes, SEXP settings, SEXP cuts, SEXP source) {
  Crossover crossover = crossover_of(settings);
  crossover.fixed_cuts = cuts != R_NilValue;
  if (crossover.fixed_cuts) crossover.cuts.assign(REAL(cuts), REAL(cuts) + Rf_xlength(cuts));
  Matrix pair = to_matrix(parents);
  with_draws(source, [&](Generator& random) {
    crossover.apply(space_of(genes), random, pair.col(0).data(), pair.col(1).data());
  });
  return to_r(pair);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_genetic_mutation(SEXP genome, SEXP genes, SEXP settings, SEXP source) {
  Vector mutant = to_vector(genome);
  with_draws(source, [&](Generator& random) {
    mutation_of(settings).apply(space_of(genes), random, mutant.data());
  });
  return to_r(mutant);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gray_encode(SEXP numbers, int bits) {
  Rcpp::NumericMatrix codes(bits, Rf_length(numbers));
  for (Index j = 0; j < codes.ncol(); ++j) {
    write_bits(static_cast<std::uint64_t>(REAL(numbers)[j]), bits, true, codes.begin() + j * bits);
  }
  return codes;
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_gray_decode(SEXP codes) {
  const Index bits = Rf_nrows(codes);
  Rcpp::NumericVector numbers(Rf_ncols(codes));
  for (Index j = 0; j < numbers.size(); ++j) {
    numbers[j] = static_cast<double>(read_bits(REAL(codes) + j * bits, bits, true));
  }
  return numbers;
}
