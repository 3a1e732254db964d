#include "bridge/user_map.h"

#include <algorithm>

namespace optimlab {

namespace {

std::unique_ptr<UserMap> map_if_given(SEXP prepared, RStream& stream, Watch& watch) {
  return prepared == R_NilValue ? nullptr : std::make_unique<UserMap>(prepared, stream, watch);
}

}  // namespace

UserMap::UserMap(SEXP prepared, RStream& stream, Watch& watch)
    : size_(Rf_xlength(list_element(prepared, "value"))),
      compiled_(compiled_in(prepared)),
      callback_(CHAR(Rf_asChar(list_element(prepared, "name"))), list_element(prepared, "frame"),
                Rf_getAttrib(list_element(prepared, "x"), R_NamesSymbol), stream) {
  if (compiled_ != nullptr) evaluator_.emplace(compiled_->program, watch);
}

void UserMap::values(const Vector& x, Vector& result) {
  if (evaluator_ && evaluator_->evaluate(x)) {
    std::copy_n(evaluator_->output(), size_, result.data());
  } else {
    callback_.evaluate(x, result.data(), size_);
  }
}

void UserMap::drop_stale_program() {
  if (evaluator_ && compiled_->captures.changed()) evaluator_.reset();
}

UserConstraints::UserConstraints(SEXP problem, Objective& objective, const Vector& start,
                                 RStream& stream)
    : equality_(map_if_given(list_element(problem, "equality"), stream, objective.watch())),
      inequality_(map_if_given(list_element(problem, "inequality"), stream, objective.watch())),
      equality_mapping_(equality_.get(), objective.box(), start, objective.watch()),
      inequality_mapping_(inequality_.get(), objective.box(), start, objective.watch()),
      problem_(objective, equality_mapping_, inequality_mapping_) {}

void UserConstraints::drop_stale_programs() {
  if (equality_) equality_->drop_stale_program();
  if (inequality_) inequality_->drop_stale_program();
}

}  // namespace optimlab
