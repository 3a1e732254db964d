#pragma once

#include <string>
#include <vector>

#include "bridge/r_api.h"
#include "core/history.h"

namespace optimlab {

// The history of a run in R's memory.
class RHistory {
 public:
  // `known_rows` is the number that the run will have unless it fails, or 0.
  RHistory(Index variables, std::vector<std::string> note_names, SEXP control, Index known_rows);

  History& history() { return history_; }

  // x_hist, f_hist, the notes, and k_hist if rows were left out. Call once.
  Rcpp::List take(SEXP x_names);

 private:
  History::Columns allocate(Index rows);

  Index variables_;
  std::vector<std::string> note_names_;
  Index max_rows_;
  History history_;
  Rcpp::List fields_;
};

}  // namespace optimlab
