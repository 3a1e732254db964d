#include "bridge/translator/closing.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "bridge/free_names.h"
#include "bridge/translator/classes.h"
#include "bridge/translator/entries.h"
#include "bridge/translator/numbers.h"
#include "bridge/translator/recipe.h"
#include "bridge/translator/restore.h"

namespace optimlab::translator {

namespace {

// Helpers within helpers. This also ends a recursion.
constexpr int kDeepestHelper = 12;

// These compile only because the translator sees what they run, or leaves the point to R.
constexpr std::array<std::string_view, 12> kNotClosed = {
    "%>%", "<<-",      "getOption", "parse", "do.call",   "assign",
    "get", "list2env", "eval",      "try",   "match.fun", "quote"};

Value table_function(const char* name) {
  return make_inert(operation_named(Rf_install(name))->function());
}

class Closer {
 public:
  // What R makes of closed code is on no record.
  explicit Closer(Translator& translator) : translator_(translator) {
    translator.captures().stop_recording();
  }

  Value close(const Value& value, Frame& frame) {
    if (!value || value->inert || value->kind == Kind::Deferred) return value;
    translator_.spend(1);
    translator_.check_class(value, frame);
    if (is_function(value)) return close_function(value, frame);
    if (value->shape.genre == Genre::Unknown || value->shape.genre == Genre::Dense)
      translator_.refuse("the class of a vector is not known");
    if (value->kind == Kind::Numbers) {
      // R's numerical functions take an integer as they take the same double.
      const bool one_type = (value->types & (value->types - 1)) == 0;
      if (!one_type && (value->types & kLogical) != 0)
        translator_.refuse("the type of a value depends on x");
      const Value own =
          value->in_place ? copy_of(translator_, value, false) : numeric(translator_, value);
      return one_type ? own : recast(own, kDouble, own->shape);
    }
    Value formula = closed_formula(translator_, value);
    if (formula != value || (value->is_constant() && is_data(value->outline()))) return formula;
    if (value->is_constant() && Rf_inherits(value->outline(), "lm") != FALSE)
      return close_model(value);
    if (!is_list(value)) numeric(translator_, value);
    if (is_table(value->outline()) && Rf_inherits(value->outline(), "data.table") != FALSE)
      translator_.refuse("the methods of a data.table read their arguments as code");
    const Value list = opened_list(translator_, value);
    Arguments items = list->items;
    for (Argument& item : items) item.value = close(item.value, frame);
    return make_table(std::move(items), list->object);
  }

  Value close_formula(SEXP sides, Frame& frame) {
    const RObject code = Rf_lcons(Rf_install("~"), sides);
    // model.frame() collects the variables with list().
    Arguments parts = {{Rf_install("list"), table_function("list")}};
    const FreeNames names(R_NilValue, code);
    bind_functions(names, code, frame, parts);
    // Any other name is left out, so that R finds it among the columns or fails.
    for (SEXP name : names.variables) {
      try {
        const Value value = translator_.peek(name, frame);
        if (!is_function(value)) parts.push_back({name, close(value, frame)});
      } catch (const Refusal&) {
        continue;
      }
    }
    return from_recipe(std::make_shared<Recipe>(code, std::move(parts)));
  }

 private:
  // The methods of a fitted model run its formula where that was written.
  Value close_model(const Value& model) {
    const RObject formula = call_package("formula_of_model", {model->object});
    if (formula.isNULL()) numeric(translator_, model);
    Frame home;
    home.environment = Rf_getAttrib(formula, Rf_install(".Environment"));
    close_formula(CDR(formula), home);
    return make_inert(model->object);
  }

  Value close_function(const Value& function, Frame& frame) {
    if (function->kind == Kind::Closure)
      return close_code(CAR(function->object), CADR(function->object), *function->home);
    if (is_interpolant(function)) return make_inert(function->object);
    SEXP object = function->object;
    if (Rf_isS4(object) != FALSE) object = call_package("behind_generic", {object});
    if (const Operation* operation = operation_for(object, R_NilValue)) {
      if (std::count(kNotClosed.begin(), kNotClosed.end(), operation->name) > 0 ||
          draws_by_default(*operation))
        translator_.refuse("it is given a function that may not be pure");
      if (operation->generic) translator_.check_no_methods(*operation, frame);
      return make_inert(function->object);
    }
    if (TYPEOF(object) != CLOSXP || Rf_isObject(object) != FALSE)
      translator_.refuse("it is given a function that may not be pure");
    Frame home;
    home.environment = closure_environment(object);
    return close_code(closure_formals(object), closure_body(object), home);
  }

  Value close_code(SEXP formals, SEXP body, Frame& home) {
    const Restore<int> depth(depth_, depth_ + 1);
    const FreeNames names(formals, body);
    if (depth_ > kDeepestHelper || names.dynamic || names.dots || home.is_rewrite)
      translator_.refuse("it is given a function that may not be pure");
    const RObject code = Rf_lang4(Rf_install("function"), formals, body, R_NilValue);
    Arguments parts;
    bind_functions(names, code, home, parts);
    for (SEXP name : names.variables) {
      if (translator_.is_visible(name, home, Captures::Mode::Variable))
        parts.push_back({name, close(translator_.peek(name, home), home)});
    }
    auto recipe = std::make_shared<Recipe>(code, std::move(parts));
    recipe->makes_function = true;
    return from_recipe(std::move(recipe));
  }

  // A name that is not found is the code's own, or else fails in R as it would have.
  void bind_functions(const FreeNames& names, SEXP code, Frame& home, Arguments& parts) {
    for (const char* name : {"function", "::"})
      parts.push_back({Rf_install(name), table_function(name)});
    check_packages(code, home);
    for (SEXP name : names.functions) {
      if (translator_.is_visible(name, home, Captures::Mode::Function))
        parts.push_back({name, close(translator_.find_function(name, home), home)});
    }
  }

  // pkg::name is not replaced, so it has to be one of R's pure functions as it stands.
  void check_packages(SEXP code, Frame& home) {
    if (TYPEOF(code) != LANGSXP && TYPEOF(code) != LISTSXP) return;
    if (CAR(code) == Rf_install("::") && TYPEOF(code) == LANGSXP) {
      const Value named = translator_.value_of(code, home);
      if (SEXP{close(named, home)->object} != SEXP{named->object})
        translator_.refuse("it is given a function that may not be pure");
      return;
    }
    for (; code != R_NilValue; code = CDR(code)) check_packages(CAR(code), home);
  }

  Translator& translator_;
  int depth_ = 0;
};

}  // namespace

Value closed(Translator& translator, const Value& value, Frame& frame) {
  return Closer(translator).close(value, frame);
}

Value closed_formula(Translator& translator, SEXP sides, Frame& frame) {
  return Closer(translator).close_formula(sides, frame);
}

Value closed_formula(Translator& translator, const Value& value) {
  if (!value || !value->is_constant() || value->inert || TYPEOF(value->outline()) != LANGSXP)
    return value;
  SEXP environment = Rf_getAttrib(value->object, Rf_install(".Environment"));
  if (Rf_inherits(value->outline(), "formula") == FALSE ||
      Rf_inherits(value->outline(), "terms") != FALSE || TYPEOF(environment) != ENVSXP) {
    return value;
  }
  Frame home;
  home.environment = environment;
  return closed_formula(translator, CDR(value->object), home);
}

bool is_interpolant(const Value& function) {
  if (!function->is_constant() || TYPEOF(function->outline()) != CLOSXP) return false;
  SEXP home = closure_environment(function->outline());
  return home != R_EmptyEnv && R_IsNamespaceEnv(parent_environment(home)) != FALSE &&
         Rf_asLogical(call_package("is_interpolant", {function->object})) != FALSE;
}

}  // namespace optimlab::translator
