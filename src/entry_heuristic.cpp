#include "bridge/convert.h"
#include "bridge/session.h"
#include "heuristic/annealing.h"

// [[Rcpp::export(rng = false)]]
SEXP cpp_simulated_annealing(SEXP problem, SEXP radius, double temperature, double cooling,
                             double rows) {
  optimlab::Session session(problem);
  optimlab::Annealing method(session.objective(), session.random(),
                             {optimlab::to_vector(radius), temperature, cooling});
  return session.run(method, rows);
}
