#include "bridge/translator/captures.h"

#include <algorithm>
#include <clocale>
#include <cstdlib>

#include "bridge/translator/fingerprint.h"
#include "bridge/translator/join.h"

namespace optimlab::translator {

namespace {

using Detail = Fingerprinter::Detail;

// With more data than this, compiling is a small part of a fit, and a copy would be in the way.
constexpr Index kMostKeptCells = 200000;
// A step of the record takes as much memory as this many numbers.
constexpr Index kCellsPerOrigin = 20;

// So many names are likely to be those of observations.
constexpr Index kLeastLabelledRows = 10;

// Symbols that no code can mean.
SEXP absent_mark() {
  static SEXP mark = Rf_install("<absent>");
  return mark;
}
SEXP active_mark() {
  static SEXP mark = Rf_install("<active>");
  return mark;
}

// R can jump out of this.
SEXP binding(SEXP environment, SEXP symbol, Captures::Mode mode) {
  for (; environment != R_EmptyEnv; environment = parent_environment(environment)) {
    if (is_bound_in(environment, symbol)) {
      if (R_BindingIsActive(symbol, environment) != FALSE) return active_mark();
      // The dots of a call never change, so where they are identifies them.
      if (symbol == R_DotsSymbol) return environment;
      SEXP value = Rf_eval(symbol, environment);
      if (mode != Captures::Mode::Function || Rf_isFunction(value) != FALSE) return value;
    }
    if (mode == Captures::Mode::OwnVariable) break;
  }
  return absent_mark();
}

SEXP dots_in(const Origin& origin) {
  static SEXP all =
      kept_for_good(Rf_lang2(Rf_findFun(Rf_install("list"), R_BaseEnv), R_DotsSymbol));
  return Rf_eval(all, origin.environment);
}

// data.table changes tables and their columns in place, which nothing in R itself does.
bool changes_in_place() {
  static SEXP name = Rf_install("data.table");
  return is_namespace_loaded(name);
}

std::uint64_t columns_of(SEXP object) {
  if (Rf_isVector(object) == FALSE) return 0;
  return Fingerprinter().of(object, Detail::Columns);
}

// Equal for the same object, and for equal single numbers that are fixed.
std::uint64_t identity_of(const Value& value) {
  if (!value) return 0;
  if (value->object.origin()) return address_hash(value->object.origin().get());
  return value->is_scalar_constant() ? Fingerprinter().of(value->outline(), Detail::Whole)
                                     : address_hash(value->outline());
}

std::shared_ptr<Origin> source_of(const Value& operand) {
  if (!operand) return holding(R_MissingArg);
  return operand->object.origin() ? operand->object.origin() : holding(operand->outline());
}

std::shared_ptr<Origin> fetched(Origin origin) {
  auto shared = std::make_shared<Origin>(std::move(origin));
  shared->object = Rcpp::unwindProtect([&] { return shared->fetch(*shared); });
  return shared;
}

std::uint64_t guard_of(const Origin& origin, Fingerprinter& fingerprinter) {
  if (origin.inspected) return fingerprinter.of(origin.object, Detail::Whole);
  return fingerprinter.of(origin.object, origin.hides_names ? Detail::Outline : Detail::Named);
}

void copy_numbers(SEXP vector, std::vector<double>& numbers) {
  const RObject doubles = Rf_coerceVector(vector, REALSXP);
  std::copy_n(REAL(doubles), numbers.size(), numbers.begin());
}

bool has_row_labels(const Shape& shape, Index length) {
  if (!shape.is_array()) return !shape.names.isNULL() && length >= kLeastLabelledRows;
  return !shape.dimnames.isNULL() &&
         Rf_xlength(VECTOR_ELT(shape.dimnames, 0)) >= kLeastLabelledRows;
}

}  // namespace

Value Captures::record(const std::shared_ptr<Origin>& origin) {
  hold(kCellsPerOrigin);
  if (!recording_) return make_constant(origin->object);
  origins_.push_back(origin);
  Value value = make_constant(origin->object, origin);
  origin->hides_names =
      hides_names_ && origin->fetch && has_row_labels(value->shape, value->length);
  if (!origin->hides_names) return value;
  has_hidden_names_ = true;
  return recast(value, value->types, with_unknown_names(value->shape));
}

Value Captures::handed(SEXP object) { return record(holding(object)); }

Value Captures::watch(Origin origin, Again again) {
  const std::shared_ptr<Origin> found = fetched(std::move(origin));
  watched_.push_back({found, again, changes_in_place() ? columns_of(found->object) : 0});
  return record(found);
}

Value Captures::find(SEXP environment, SEXP symbol, Mode mode) {
  const auto key = std::make_tuple(environment, symbol, mode);
  if (const auto known = found_.find(key); known != found_.end()) return known->second;
  Value value = watch(
      {[symbol, mode](const Origin& origin) { return binding(origin.environment, symbol, mode); },
       R_NilValue, environment},
      Again::SameObject);
  if (value->outline() == absent_mark()) {
    value = nullptr;
  } else if (value->outline() == active_mark()) {
    value = make_unsettled();
  } else if (symbol == R_DotsSymbol) {
    value = make_list(members(watch({dots_in, R_NilValue, value->outline()}, Again::Nothing)));
  }
  return found_[key] = value;
}

Value Captures::option(SEXP symbol) {
  Value& value = found_[{R_NilValue, symbol, Mode::Variable}];
  if (!value) value = ask({[symbol](const Origin&) { return Rf_GetOption1(symbol); }});
  return value;
}

void Captures::depend_on_settings() {
  if (std::exchange(depends_on_settings_, true)) return;
  for (const char* name : {"contrasts", "na.action", "digits", "scipen", "OutDec", "ts.eps"})
    option(Rf_install(name));
  ask({[](const Origin&) { return Rf_mkString(std::setlocale(LC_ALL, nullptr)); }});
  ask({[](const Origin&) {
    const char* zone = std::getenv("TZ");
    return zone == nullptr ? R_NilValue : Rf_mkString(zone);
  }});
}

Value Captures::derive(Origin origin, const std::vector<Value>& operands, std::uint64_t key) {
  const bool shares = recording_ && key != 0;
  for (const Value& operand : operands) key = chained(key, shares ? identity_of(operand) : 0);
  if (const auto known = derived_.find(key); shares && known != derived_.end())
    return known->second;
  for (const Value& operand : operands) {
    origin.operands.push_back(source_of(operand));
    if (!operand || operand->object.origin()) continue;
    hold(Rf_xlength(operand->outline()));
    // It could hold any of the user's objects.
    if (TYPEOF(operand->outline()) == VECSXP) stop_recording();
  }
  Value value = record(fetched(std::move(origin)));
  if (shares && recording_) derived_.emplace(key, value);
  return value;
}

Value Captures::compute(Origin origin, const std::vector<Value>& operands, std::uint64_t key) {
  const auto is_free = [](const Value& operand) { return operand && operand->object.is_free(); };
  if (std::any_of(operands.begin(), operands.end(), is_free))
    return derive(std::move(origin), operands, key);
  for (const Value& operand : operands) origin.operands.push_back(source_of(operand));
  return make_constant(Rcpp::unwindProtect([&] { return origin.fetch(origin); }));
}

Value Captures::member(const Value& list, Index offset) {
  if (!recording_ || !list->object.origin()) return make_constant(VECTOR_ELT(list->object, offset));
  return derive({[offset](const Origin& origin) { return VECTOR_ELT(origin.operand(0), offset); }},
                {list}, offset + 1);
}

Arguments Captures::members(const Value& list) {
  return items_named_like(list->outline(), [&](Index i) { return member(list, i); });
}

Span Captures::place(const Value& constant, Builder& builder) {
  Origin* origin = constant->object.is_free() ? constant->object.origin().get() : nullptr;
  if (origin != nullptr && origin->span.start != kNoAddress) return origin->span;
  hold(constant->length);
  const bool varies = recording_ && origin != nullptr;
  if (constant->length == 1) {
    const double number = Rf_asReal(constant->outline());
    if (!varies) return builder.constant(number);
    origin->scalar = builder.scalar_count();
    return origin->span = builder.datum(number);
  }
  if (!recording_) {
    const auto doubles = std::make_shared<RObject>(Rf_coerceVector(constant->object, REALSXP));
    return builder.constant(REAL(*doubles), constant->length, doubles);
  }
  const auto numbers = std::make_shared<std::vector<double>>(constant->length);
  copy_numbers(constant->outline(), *numbers);
  const Span span = builder.constant(numbers->data(), constant->length, numbers);
  if (varies) {
    origin->numbers = numbers;
    origin->span = span;
  }
  return span;
}

void Captures::stop_recording() {
  recording_ = false;
  origins_.clear();
  derived_.clear();
}

void Captures::hold(Index cells) {
  cells_ += cells;
  if (recording_ && cells_ > kMostKeptCells) stop_recording();
}

void Captures::seal() {
  found_.clear();
  derived_.clear();
  Fingerprinter fingerprinter(kMostKeptCells);
  for (const auto& origin : origins_) {
    origin->inspected |= inspects_placed_ && origin->span.start != kNoAddress;
    if (!origin->environment.isNULL() && !Fingerprinter::is_lasting(origin->environment)) {
      const std::vector<SEXP>& met = fingerprinter.environments();
      origin->environment_number =
          std::find(met.begin(), met.end(), SEXP{origin->environment}) - met.begin();
      if (origin->environment_number == static_cast<Index>(met.size())) return stop_recording();
    }
    origin->guard = guard_of(*origin, fingerprinter);
  }
  if (fingerprinter.is_spent()) stop_recording();
}

// Holding a reference makes R copy a vector before changing it, so comparing addresses is enough
// until data.table is loaded.
bool Captures::changed() const {
  bool changed = false;
  const bool in_place = changes_in_place();
  Rcpp::unwindProtect([&] {
    changed = std::any_of(watched_.begin(), watched_.end(), [in_place](const Watched& one) {
      const Origin& origin = *one.origin;
      if (in_place && columns_of(origin.object) != one.columns) return true;
      if (one.again == Again::Nothing) return false;
      SEXP now = PROTECT(origin.fetch(origin));
      const bool same = now == origin.object ||
                        (one.again == Again::EqualObject && same_object(now, origin.object));
      UNPROTECT(1);
      return !same;
    });
    return R_NilValue;
  });
  return changed;
}

void Captures::clear() {
  for (const auto& origin : origins_) {
    origin->object = R_NilValue;
    if (origin->environment_number >= 0) origin->environment = R_NilValue;
  }
}

bool Captures::replay(Handed handed, Program& program, SEXP report) {
  static SEXP call_symbol = Rf_install("call");
  Fingerprinter fingerprinter(kMostKeptCells);
  const auto* argument = handed.begin();
  bool fits = false;
  Rcpp::unwindProtect([&] {
    fits =
        std::all_of(origins_.begin(), origins_.end(), [&](const std::shared_ptr<Origin>& origin) {
          if (origin->environment_number >= 0)
            origin->environment = fingerprinter.environments().at(origin->environment_number);
          if (!origin->call.isNULL()) Rf_defineVar(call_symbol, origin->call, report);
          origin->object = origin->fetch ? origin->fetch(*origin) : *argument++;
          return guard_of(*origin, fingerprinter) == origin->guard && !fingerprinter.is_spent();
        });
    return R_NilValue;
  });
  if (!fits) return false;
  for (const auto& origin : origins_) {
    if (origin->numbers) {
      copy_numbers(origin->object, *origin->numbers);
    } else if (origin->span.start != kNoAddress) {
      program.scalars[origin->scalar].value = Rf_asReal(origin->object);
    }
  }
  if (changes_in_place()) {
    for (Watched& one : watched_) one.columns = columns_of(one.origin->object);
  }
  return true;
}

}  // namespace optimlab::translator
