#include "bridge/r_callback.h"

#include <algorithm>
#include <csetjmp>

namespace optimlab {

RCallback::RCallback(const char* name, SEXP frame, SEXP x_names, RStream& stream)
    : name_(name),
      frame_(frame),
      x_names_(x_names),
      stream_(stream),
      call_(Rf_lang3(Rf_install(name), R_NilValue, R_DotsSymbol)),
      unwind_token_(R_MakeUnwindCont()) {}

// Rcpp's unwindProtect() with the token made once. The result is not protected.
SEXP RCallback::call_with(const Vector& x) {
  struct Job {
    const RCallback* self;
    const Vector* x;
  } job{this, &x};
  const auto run = [](void* data) {
    const auto [self, point] = *static_cast<Job*>(data);
    self->stream_.hand_to_r();
    // A fresh vector each time, since the function may keep the ones it is given.
    SEXP argument = SETCADR(self->call_, Rf_allocVector(REALSXP, point->size()));
    std::copy_n(point->data(), point->size(), REAL(argument));
    if (self->x_names_ != R_NilValue) Rf_setAttrib(argument, R_NamesSymbol, self->x_names_);
    return Rf_eval(self->call_, self->frame_);
  };
  const auto leave = [](void* buffer, Rboolean jumping) {
    if (jumping != FALSE) std::longjmp(*static_cast<std::jmp_buf*>(buffer), 1);
  };
  std::jmp_buf buffer;
  if (setjmp(buffer) != 0) {
    R_PreserveObject(unwind_token_);
    throw Rcpp::LongjumpException(unwind_token_);
  }
  return R_UnwindProtect(run, &job, leave, &buffer, unwind_token_);
}

void RCallback::evaluate(const Vector& x, double* result, Index length) {
  SEXP value = call_with(x);
  if (TYPEOF(value) == REALSXP && Rf_xlength(value) == length && Rf_isObject(value) == FALSE) {
    std::copy_n(REAL(value), length, result);
    return;
  }
  const RObject unusual = value;
  const RObject name = Rf_mkString(name_);
  const RObject wanted = Rf_ScalarReal(static_cast<double>(length));
  const RObject numbers = call_package("returned_numbers", {unusual, name, wanted});
  std::copy_n(REAL(numbers), length, result);
}

}  // namespace optimlab
