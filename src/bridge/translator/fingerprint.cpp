#include "bridge/translator/fingerprint.h"

#include <algorithm>
#include <string_view>

#include "bridge/translator/restore.h"

namespace optimlab::translator {

namespace {

// Well within the C stack.
constexpr int kDeepestHashed = 1000;

template <class Cell>
std::uint64_t hash_of_bytes(const Cell* cells, Index count) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(cells), static_cast<std::size_t>(count) * sizeof(Cell)});
}

}  // namespace

bool Fingerprinter::is_lasting(SEXP environment) {
  return environment == R_GlobalEnv || environment == R_BaseEnv || environment == R_EmptyEnv ||
         R_IsNamespaceEnv(environment) != FALSE;
}

std::uint64_t Fingerprinter::of(SEXP object, Detail detail) {
  const int type = TYPEOF(object);
  if (type == NILSXP || type == SYMSXP || type == BUILTINSXP || type == SPECIALSXP)
    return address_hash(object);
  const Restore<int> depth(depth_, depth_ + 1);
  cells_left_ = depth_ > kDeepestHashed ? -1 : cells_left_ - 1;
  if (is_spent()) return 0;
  std::uint64_t hash =
      chained(type, of_contents(object, detail == Detail::Named ? Detail::Outline : detail));
  // Plain code has no attributes but references to its source.
  if ((type == LANGSXP || type == CLOSXP) && Rf_isObject(object) == FALSE) return hash;
  for_each_attribute(object, [&](SEXP name, SEXP value) {
    if (name == R_RowNamesSymbol && detail <= Detail::Named) return;
    const bool is_label =
        (name == R_NamesSymbol || name == R_DimNamesSymbol) && Rf_isVectorAtomic(object) != FALSE;
    const Detail wanted = is_label && detail == Detail::Outline ? Detail::Outline : Detail::Whole;
    hash = chained(chained(hash, address_hash(name)), of(value, wanted));
  });
  return hash;
}

std::uint64_t Fingerprinter::of_contents(SEXP object, Detail detail) {
  std::uint64_t hash = 0;
  switch (TYPEOF(object)) {
    case ENVSXP:
      return of_environment(object);
    case EXTPTRSXP:
      return address_hash(R_ExternalPtrAddr(object));
    case CLOSXP:
      for (SEXP part : {closure_formals(object), closure_body(object), closure_environment(object)})
        hash = chained(hash, of(part, Detail::Whole));
      return hash;
    case LANGSXP:
    case LISTSXP:
      for (; Rf_isPairList(object) != FALSE && object != R_NilValue; object = CDR(object))
        hash = chained(chained(hash, address_hash(TAG(object))), of(CAR(object), Detail::Whole));
      return hash;
    case VECSXP:
    case EXPRSXP:
      for (Index i = 0; i < Rf_xlength(object) && !is_spent(); ++i)
        hash = chained(hash, of(VECTOR_ELT(object, i), detail));
      return hash;
    default:
      if (Rf_isVectorAtomic(object) == FALSE) return 0;
      if (detail == Detail::Whole || (detail == Detail::Columns && Rf_isArray(object) == FALSE))
        hash = of_values(object);
      return chained(hash, Rf_xlength(object));
  }
}

std::uint64_t Fingerprinter::of_values(SEXP vector) {
  const Index length = Rf_xlength(vector);
  cells_left_ -= length;
  if (is_spent()) return 0;
  switch (TYPEOF(vector)) {
    case REALSXP:
      return hash_of_bytes(REAL(vector), length);
    case CPLXSXP:
      return hash_of_bytes(COMPLEX(vector), length);
    case RAWSXP:
      return hash_of_bytes(RAW(vector), length);
    case STRSXP:
      break;
    default:
      return hash_of_bytes(INTEGER(vector), length);
  }
  std::uint64_t hash = 0;
  for (Index i = 0; i < length; ++i) {
    SEXP text = STRING_ELT(vector, i);
    hash = chained(chained(hash, text == NA_STRING ? -1 : Rf_getCharCE(text)),
                   hash_of_bytes(CHAR(text), Rf_xlength(text)));
  }
  return hash;
}

std::uint64_t Fingerprinter::of_environment(SEXP environment) {
  if (is_lasting(environment)) return address_hash(environment);
  const auto known = std::find(environments_.begin(), environments_.end(), environment);
  const auto number = static_cast<Index>(known - environments_.begin());
  cells_left_ -= number;
  if (known == environments_.end()) environments_.push_back(environment);
  return number;
}

}  // namespace optimlab::translator
