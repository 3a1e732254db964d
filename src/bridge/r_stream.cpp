#include "bridge/r_stream.h"

namespace optimlab {

// An unusable .Random.seed is an R error, which must not jump over C++ frames.
void RStream::fetch() {
  Rcpp::unwindProtect(
      [](void*) {
        GetRNGstate();
        return R_NilValue;
      },
      nullptr);
}

// PutRNGstate() allocates a new .Random.seed, which takes longer than a cheap objective. As
// ?RNGkind documents, the default generator's is its kind, a position and 624 words, and until
// the words run out a draw only moves the position.
bool RStream::advance_seed_in_place() const {
  constexpr int kWords = 624;
  if (!is_bound_in(R_GlobalEnv, R_SeedsSymbol) ||
      R_BindingIsActive(R_SeedsSymbol, R_GlobalEnv) != FALSE)
    return false;
  SEXP seed = Rf_eval(R_SeedsSymbol, R_GlobalEnv);
  if (TYPEOF(seed) != INTSXP || Rf_xlength(seed) != kWords + 2 || MAYBE_SHARED(seed)) return false;
  int* const state = INTEGER(seed);
  if (state[0] % 100 != MERSENNE_TWISTER || state[1] < 1 || state[1] + unpublished_draws_ > kWords)
    return false;
  state[1] += static_cast<int>(unpublished_draws_);
  return true;
}

}  // namespace optimlab
