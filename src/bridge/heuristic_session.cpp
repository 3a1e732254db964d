#include "bridge/heuristic_session.h"

#include "bridge/convert.h"

namespace optimlab {

using namespace heuristic;

namespace {
// A search draws its points, so it cannot meet an equality exactly.
constexpr double kEqualitySlack = 1e-6;

const Choices<Space::Kind> kSpaces = {{"real", Space::Kind::Real},
                                      {"integer", Space::Kind::Integer},
                                      {"binary", Space::Kind::Binary},
                                      {"permutation", Space::Kind::Permutation}};
const Choices<Handling> kHandlings = {
    {"adaptive", Handling::Adaptive}, {"fixed", Handling::Fixed}, {"reject", Handling::Reject}};
const Choices<Memory::Policy> kMemories = {{"off", Memory::Policy::Off},
                                           {"checked", Memory::Policy::Checked},
                                           {"trusted", Memory::Policy::Trusted}};
}  // namespace

Space space_of(SEXP space) {
  Space result{kSpaces.in(space, "kind"), to_vector(list_element(space, "lower")),
               to_vector(list_element(space, "upper"))};
  if (SEXP whole = list_element(space, "whole"); whole != R_NilValue)
    result.whole.assign(LOGICAL(whole), LOGICAL(whole) + Rf_xlength(whole));
  return result;
}

HeuristicSession::HeuristicSession(SEXP problem)
    : problem_(problem),
      session_(problem),
      space_(space_of(list_element(problem, "space"))),
      draws_(list_element(problem, "next_draws"), session_.random()),
      random_(list_element(problem, "next_draws") == R_NilValue ? Generator(draws_)
                                                                : Generator::following(draws_)),
      pool_(problem, session_),
      equality_(map_of("equality")),
      inequality_(map_of("inequality")),
      equality_mapping_(equality_.get(), session_.objective().box(), session_.start().x,
                        session_.limiter()),
      inequality_mapping_(inequality_.get(), session_.objective().box(), session_.start().x,
                          session_.limiter()),
      projection_(space_, equality_mapping_, inequality_mapping_, session_.limiter()),
      slack_(list_number(problem, "slack")),
      has_r_code_(list_element(list_element(problem, "control"), "callback") != R_NilValue),
      scorer_(session_.objective(), scorer_settings()) {}

std::unique_ptr<UserMap> HeuristicSession::map_of(const char* name) {
  SEXP prepared = list_element(problem_, name);
  if (prepared == R_NilValue) return nullptr;
  return std::make_unique<UserMap>(prepared, session_.objective().box(), session_.random(),
                                   session_.limiter());
}

ScorerSettings HeuristicSession::scorer_settings() {
  ScorerSettings settings;
  if (equality_ || inequality_)
    settings.violation = [this](const Vector& x) { return violation(x); };
  settings.repair = pointwise_hook(list_element(problem_, "repair"));
  settings.handling = kHandlings.in(problem_, "handling");
  settings.weight = list_number(problem_, "weight", 0);
  settings.pool = &pool_;
  if (list_flag(problem_, "projects")) settings.projection = &projection_;
  settings.memory = kMemories.in(problem_, "memory");
  return settings;
}

double HeuristicSession::violation(const Vector& x) {
  const auto total = [&](const std::unique_ptr<UserMap>& map, bool two_sided) {
    double sum = 0;
    if (!map) return sum;
    if (has_r_code_) map->drop_stale_program();
    session_.objective().limiter().tick(map->cost() + x.size());
    values_.resize(map->size());
    map->values(x, values_);
    for (Index i = 0; i < values_.size(); ++i) {
      const double excess = two_sided ? std::abs(values_[i]) - kEqualitySlack : values_[i] - slack_;
      sum += std::isnan(excess) ? kInfinity : std::max(excess, 0.0);
    }
    return sum;
  };
  const double of_equalities = total(equality_, true);
  return of_equalities + total(inequality_, false);
}

Context HeuristicSession::context() {
  SEXP initial_population = list_element(problem_, "initial_population");
  return {space_,
          scorer_,
          random_,
          session_.start(),
          list_number(problem_, "patience", kInfinity),
          list_flag(problem_, "keep_populations") ? &archive_ : nullptr,
          initial_population == R_NilValue ? Matrix() : to_matrix(initial_population)};
}

Hook HeuristicSession::hook(SEXP function) { return hook(function, false); }

Hook HeuristicSession::pointwise_hook(SEXP function) { return hook(function, true); }

Hook HeuristicSession::hook(SEXP function, bool takes_deadline) {
  if (function == R_NilValue) return nullptr;
  has_r_code_ = true;
  return [this, function, takes_deadline](const Matrix& points) {
    Limiter& limiter = session_.limiter();
    limiter.tick(Limiter::kWorkPerCheck);
    session_.random().hand_to_r();
    const Rcpp::NumericMatrix given = to_r(points);
    const RObject answer = takes_deadline
                               ? call_r(function, {given, Rcpp::NumericVector{limiter.deadline()}})
                               : call_r(function, {given});
    // This ends the run if the function gave up, and so has no answer.
    limiter.tick(Limiter::kWorkPerCheck);
    session_.function().drop_stale_program();
    return to_matrix(answer);
  };
}

void HeuristicSession::hand_over(const Search& search) {
  const auto leave = [this](const char* name, const RObject& value) {
    Rf_defineVar(Rf_install(name), value, list_element(problem_, "state"));
  };
  leave("recalled", Rcpp::wrap(scorer_.memory().recalled()));
  leave("changeable", Rcpp::wrap(scorer_.memory().contradicted()));
  for (const auto& [name, numbers] : search.findings()) leave(name, to_r(numbers));
  if (!list_flag(problem_, "keep_populations")) return;
  leave("archive", Rcpp::List::create(Rcpp::Named("cells") = archive_.rows,
                                      Rcpp::Named("complete") = archive_.complete));
}

SEXP HeuristicSession::run(Search& search) {
  if (list_element(session_.control(), "draws") != R_NilValue) random_.record_in(search.working());
  Rcpp::List result;
  try {
    result = session_.drive(search, list_number(problem_, "rows"), &scorer_.best());
  } catch (...) {
    hand_over(search);
    throw;
  }
  hand_over(search);
  return result;
}

}  // namespace optimlab
