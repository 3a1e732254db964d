#include "program/taylor.h"

#include "program/machine_forward.h"
#include "program/series.h"

namespace optimlab {

std::optional<std::vector<double>> taylor_coefficients(const Program& program, double x,
                                                       Index order, Watch& watch) {
  std::vector<double> terms(order + 1);
  terms[0] = x;
  if (order > 0) terms[1] = 1;
  Machine<Series> machine(program, watch);
  machine.values()[0] = Series(terms);
  if (!machine.run(false)) return std::nullopt;
  for (Index k = 0; k <= order; ++k) terms[k] = machine.values()[program.output.start][k];
  return terms;
}

}  // namespace optimlab
