#include "bridge/user_map.h"

#include <algorithm>

namespace optimlab {

namespace {

std::unique_ptr<UserMap> map_if_given(SEXP prepared, const Objective& objective, RStream& stream) {
  if (prepared == R_NilValue) return nullptr;
  return std::make_unique<UserMap>(prepared, objective.box(), stream, objective.limiter());
}

}  // namespace

UserMap::UserMap(SEXP prepared, const Box& box, RStream& stream, Limiter& limiter)
    : size_(Rf_xlength(list_element(prepared, "value"))),
      compiled_(compiled_in(prepared)),
      callback_(CHAR(Rf_asChar(list_element(prepared, "name"))), list_element(prepared, "frame"),
                Rf_getAttrib(list_element(prepared, "x"), R_NamesSymbol), stream) {
  if (compiled_ != nullptr) program_.emplace(compiled_->program, box, limiter);
}

void UserMap::values(const Vector& x, Vector& result) {
  if (program_ && program_->evaluator().evaluate(x)) {
    std::copy_n(program_->evaluator().output(), size_, result.data());
  } else {
    callback_.evaluate(x, result.data(), size_);
  }
}

void UserMap::drop_stale_program() {
  if (program_ && compiled_->captures.changed()) program_.reset();
}

UserConstraints::UserConstraints(SEXP problem, Objective& objective, const Vector& start,
                                 RStream& stream)
    : equality_(map_if_given(list_element(problem, "equality"), objective, stream)),
      inequality_(map_if_given(list_element(problem, "inequality"), objective, stream)),
      equality_mapping_(equality_.get(), objective.box(), start, objective.limiter()),
      inequality_mapping_(inequality_.get(), objective.box(), start, objective.limiter()),
      problem_(objective, equality_mapping_, inequality_mapping_) {}

void UserConstraints::drop_stale_programs() {
  if (equality_) equality_->drop_stale_program();
  if (inequality_) inequality_->drop_stale_program();
}

}  // namespace optimlab
