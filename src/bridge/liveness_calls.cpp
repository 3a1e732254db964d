#include <algorithm>
#include <utility>

#include "bridge/free_names.h"
#include "bridge/liveness.h"

namespace optimlab {

namespace {

bool is_plain_text(SEXP object) { return TYPEOF(object) == STRSXP && Rf_isObject(object) == FALSE; }

bool is_plain_number(SEXP object) { return Rf_isNumeric(object) != FALSE; }

// Whether `[` and subset() treat it as R or the package tibble does.
bool is_plain_frame(SEXP object) {
  SEXP classes = Rf_getAttrib(object, R_ClassSymbol);
  for (Index k = 0; k < Rf_xlength(classes); ++k) {
    if (!is_one_of(CHAR(STRING_ELT(classes, k)), {"data.frame", "tbl", "tbl_df", "spec_tbl_df"}))
      return false;
  }
  return TYPEOF(object) == VECSXP && Rf_inherits(object, "data.frame") != FALSE;
}

template <class Objects, class Test>
bool are_all(const Objects& objects, Test test) {
  return std::all_of(objects.begin(), objects.end(), test);
}

bool is_named(SEXP tag, std::initializer_list<std::string_view> names) {
  return tag == R_NilValue || is_one_of(symbol_name(tag), names);
}

}  // namespace

Liveness::Reading Liveness::read_syntax(std::string_view name, SEXP call, Scope& scope) {
  const int count = Rf_length(call) - 1;
  Values values;
  if (name == "{") {
    for (SEXP rest = CDR(call); rest != R_NilValue; rest = CDR(rest))
      values = read(CAR(rest), scope);
    return count > 0 ? values : unknown();
  }
  if (name == "if" && count >= 2) {
    escape(read_apart(CADR(call), scope));
    values = read_apart(CADDR(call), scope);
    values.add(count > 2 ? read_apart(CADDDR(call), scope) : unknown());
    return values;
  }
  if (name == "for" && count == 3) {
    grow(scope.locals[CADR(call)], elements(read_apart(CADDR(call), scope)));
    scope.assigned.push_back(CADR(call));
    read_apart(CADDDR(call), scope);
    return unknown();
  }
  if (name == "function" && count >= 2 && Rf_isList(CADR(call)) != FALSE) {
    Scope& lambda = inner_scope(call, scope);
    lambda.formals = CADR(call);
    lambda.body = CADDR(call);
    read_function(lambda);
    values.lambdas.insert(&lambda);
    return values;
  }
  if (name == "return") {
    values = count > 0 ? read_apart(CADR(call), scope) : unknown();
    // Within with() it ends only that.
    grow(scope.result, scope.mask ? escape(values) : values);
    return values;
  }
  if (count == 2 && is_one_of(name, {"<-", "=", "<<-"}))
    return read_assignment(call, name != "<<-", scope);
  if (name == "$" && count == 2) {
    SEXP& key = derived_[call];
    SEXP member = CADDR(call);
    if (key == nullptr)
      key = TYPEOF(member) == SYMSXP ? hold(Rf_ScalarString(PRINTNAME(member))) : member;
    return select(read_apart(CADR(call), scope), just(key), true);
  }
  if (is_one_of(name, {"::", ":::"})) return unknown();
  if (name == "@") return escape(read_apart(CADR(call), scope));
  if (is_one_of(name, {"~", "quote", "bquote", "substitute", "expression"})) {
    read_opaque(call, scope);
    if (name == "~") return just(call);
    return name == "quote" && count == 1 ? just(CADR(call)) : unknown();
  }
  if (is_one_of(name, {"+", "-",  "*", "/", "^", ":",    "c",  "==",  "!=",    "<",      "<=",
                       ">", ">=", "!", "&", "|", "%in%", "%%", "%/%", "is.na", "seq_len"}))
    return read_arithmetic(name, call, scope);
  return std::nullopt;
}

// Subscripts such as `-1`, `2:3` and `c("a", "b")` are worked out.
Liveness::Values Liveness::read_arithmetic(std::string_view name, SEXP call, Scope& scope) {
  bool constant = name == "c" || name == ":" || (name == "-" && CDDR(call) == R_NilValue);
  for (SEXP rest = CDR(call); rest != R_NilValue; rest = CDR(rest)) {
    SEXP code = CAR(rest);
    escape(read_apart(code, scope));
    const bool folded =
        TYPEOF(code) == LANGSXP && CAR(code) != R_DollarSymbol && derived_.count(code) > 0;
    constant =
        constant && (folded || is_plain_number(code) || (name == "c" && is_plain_text(code)));
  }
  if (!constant) return unknown(name == "c" ? Other::Anything : Other::Number);
  if (derived_.count(call) == 0) {
    int failed = 0;
    SEXP value = R_tryEvalSilent(call, R_BaseEnv, &failed);
    if (failed != 0) return unknown();
    derived_[call] = hold(value);
  }
  return just(derived_[call]);
}

Liveness::Reading Liveness::read_builtin(std::string_view name, SEXP call, Scope& scope) {
  if (is_one_of(name, {"UseMethod", "NextMethod", "Recall"})) {
    classes_.insert("default");
    raise(scope.escaped);
    for (const auto& [symbol, values] : scope.locals) escape(values);
    for (const auto& [tag, values] : scope.dots) escape(values);
  }
  if (is_one_of(name, {"assign", "delayedAssign", "list2env", "rm"})) raise(all_mutated_);
  // Functions that a package makes, such as Vectorize()'s, look only for their arguments.
  if (is_one_of(name, {"parent.frame", "eval.parent", "sys.frame", "sys.frames", "dynGet"}) &&
      Rf_topenv(R_NilValue, scope.environment) != R_BaseNamespace)
    raise(scope.peeks);
  Arguments arguments;
  bool plain = CDR(call) != R_NilValue;
  for (SEXP rest = CDR(call); rest != R_NilValue; rest = CDR(rest)) {
    arguments.push_back({TAG(rest), CAR(rest)});
    plain = plain && CAR(rest) != R_DotsSymbol;
  }
  const std::size_t count = arguments.size();
  plain = plain && is_named(arguments[0].tag, {"x", "X", "data", "expr", "formula", "object"});
  if (plain && is_one_of(name, {"get", "get0", "exists"})) return read_get(arguments, scope);
  if (plain && name == "eval" && count <= 2) return read_eval(call, arguments, scope);
  if (name == "mget" && plain) return escape(read_get(arguments, scope));
  if (scope.peeks || is_one_of(name, {"get", "get0", "mget", "exists", "eval", "evalq", "ls",
                                      "environment", "as.formula", "reformulate", "update"}))
    make_dynamic(scope);
  if (!plain) return std::nullopt;

  const auto first = [&] { return read_apart(arguments[0].code, scope); };
  if (count == 1 && is_one_of(name, {"(", "force", "invisible", "identity"})) return first();
  if (count == 1 && is_one_of(name, {"nrow", "NROW", "ncol", "dim", "length", "seq_along", "names",
                                     "is.null", "is.list", "is.data.frame"})) {
    const Values values = first();
    const bool sized = !is_one_of(name, {"nrow", "is.null", "is.list", "is.data.frame"});
    inspect(values, sized ? &Use::positions : nullptr);
    if (name == "names") inspect(values, &Use::names);
    return unknown(name == "names" ? Other::Anything : Other::Number);
  }
  if (name == "[") return read_subset(arguments, scope);
  if (is_one_of(name, {"lm", "model.matrix", "model.frame"}))
    return read_model(call, arguments, scope);
  if (count < 2 || !is_named(arguments[1].tag, {"FUN", "expr", "subset", "f"})) return std::nullopt;
  if (is_one_of(name, {"lapply", "sapply", "vapply"}))
    return read_map(arguments, name == "vapply", scope);
  if (count > 2) return std::nullopt;
  if (name == "[[") return select(first(), read_apart(arguments[1].code, scope));
  if (name == "with") return read_masked(call, first(), {arguments[1]}, scope);
  if (name == "subset") {
    const Values frames = first();
    escape(read_masked(call, frames, {arguments[1]}, scope));
    return rows_of(frames, unknown(Other::Number));
  }
  if (name == "split") {
    const Values by = read_apart(arguments[1].code, scope);
    escape(by);
    const Values groups = rows_of(first(), unknown(Other::Number));
    // A formula would name further columns.
    if (!are_all(by.objects, [](SEXP object) { return TYPEOF(object) != LANGSXP; }))
      return escape(groups);
    return Values{{}, groups.objects, {}, groups.other};
  }
  return std::nullopt;
}

// What a loop over the values may give. Text stands for any of its elements.
Liveness::Values Liveness::elements(const Values& values) {
  Values each = select(values, unknown());
  if (values.only_objects() && are_all(values.objects, is_plain_number) && !each.empty())
    each.other = Other::Number;
  return each;
}

// Some rows of a data frame are as good as the data frame.
Liveness::Values Liveness::rows_of(const Values& frames, const Values& rows) {
  escape(rows);
  if (!frames.split.empty() || !are_all(frames.objects, is_plain_frame)) return escape(frames);
  // With only one column left, `d[i, ]` would be a vector.
  inspect(frames, &Use::positions);
  if (rows.other == Other::Anything || !are_all(rows.objects, is_plain_number))
    inspect(frames, &Use::row_names);
  return frames;
}

Liveness::Values Liveness::read_subset(const Arguments& arguments, Scope& scope) {
  const Values from = read_apart(arguments[0].code, scope);
  std::vector<Values> subscripts;
  bool all_columns = false;
  bool drops = true;
  for (auto argument = arguments.begin() + 1; argument != arguments.end(); ++argument) {
    const Values values = read_apart(argument->code, scope);
    escape(values);
    if (argument->tag == Rf_install("drop")) {
      drops = false;
    } else {
      subscripts.push_back(values);
      all_columns = argument->code == R_MissingArg;
    }
  }
  if (subscripts.size() == 2 && all_columns) return rows_of(from, subscripts[0]);
  const auto understood = [&](SEXP object) {
    return is_plain_frame(object) || (subscripts.size() == 1 && Rf_isObject(object) == FALSE);
  };
  if (subscripts.empty() || subscripts.size() > 2 || !are_all(from.objects, understood))
    return escape(from);
  const Values& keys = subscripts.back();
  if (from.only_objects() && are_all(from.objects, is_plain_text)) return select(from, keys);
  if (!keys.only_objects()) return escape(from);
  const auto is_single = [](SEXP key) {
    return Rf_xlength(key) == 1 &&
           (is_plain_text(key) || (is_plain_number(key) && Rf_asReal(key) > 0));
  };
  const bool gives_column = subscripts.size() == 2 && drops && are_all(keys.objects, is_single) &&
                            subscripts[0].other != Other::Anything &&
                            are_all(subscripts[0].objects, is_plain_number);
  if (!gives_column) inspect(from, &Use::row_names);
  return escape(select(from, keys));
}

Liveness::Reading Liveness::read_map(const Arguments& arguments, bool has_template, Scope& scope) {
  const auto gives = [&](const char* name) {
    return std::any_of(arguments.begin() + 2, arguments.end(),
                       [&](const Argument& argument) { return argument.tag == Rf_install(name); });
  };
  if (gives("X") || gives("FUN")) return std::nullopt;
  has_template = has_template && !gives("FUN.VALUE");
  std::vector<std::pair<SEXP, Values>> passed = {
      {R_NilValue, elements(read_apart(arguments[0].code, scope))}};
  const Values function = read_apart(arguments[1].code, scope);
  for (auto argument = arguments.begin() + 2; argument != arguments.end(); ++argument) {
    const Values values = read_apart(argument->code, scope);
    const bool own = argument->tag == R_NilValue
                         ? std::exchange(has_template, false)
                         : is_named(argument->tag, {"FUN.VALUE", "simplify", "USE.NAMES"});
    if (own) escape(values);
    if (!own || argument->tag != R_NilValue) passed.emplace_back(argument->tag, values);
  }
  return escape(apply(function, passed, scope));
}

// The code of with(), which finds its names among the members of the data first.
Liveness::Values Liveness::read_masked(SEXP call, const Values& data, const Arguments& code,
                                       Scope& scope) {
  Scope& masked = inner_scope(call, scope);
  if (!masked.mask) masked.mask = Values();
  grow(*masked.mask, data);
  inspect(data, nullptr);
  escape(Values{{}, data.split, {}, Other::None});
  masked.dynamic = masked.dynamic || scope.dynamic;
  Values values = masked.result;
  for (const Argument& argument : code) values.add(read_apart(argument.code, masked));
  if (masked.peeks) raise(scope.peeks);
  return values;
}

// A formula without a dot reads the columns that it names.
Liveness::Reading Liveness::read_model(SEXP call, Arguments arguments, Scope& scope) {
  SEXP formula = arguments[0].code;
  if (arguments.size() < 2 || !is_named(arguments[1].tag, {"data"}) || TYPEOF(formula) != LANGSXP ||
      CAR(formula) != Rf_install("~") ||
      FreeNames(R_NilValue, formula).variables.count(Rf_install(".")) > 0)
    return std::nullopt;
  const Values data = read_apart(arguments[1].code, scope);
  arguments.erase(arguments.begin() + 1);
  inspect(data, &Use::row_names);
  // Only some of the other arguments are looked for among the columns.
  for (std::size_t k = 1; k < arguments.size(); ++k) escape(read_apart(arguments[k].code, scope));
  return escape(read_masked(call, data, arguments, scope));
}

Liveness::Values Liveness::read_get(const Arguments& arguments, Scope& scope) {
  const Values names = read_apart(arguments[0].code, scope);
  escape(names);
  std::optional<Values> place;
  Values values;
  for (std::size_t k = 1; k < arguments.size(); ++k) {
    const Values given = read_apart(arguments[k].code, scope);
    if (!place && is_named(arguments[k].tag, {"envir", "pos", "where"})) {
      place = given;
    } else {
      values.add(escape(given));
    }
  }
  if (!names.only_objects() || !are_all(names.objects, is_plain_text)) {
    if (!place) make_dynamic(scope);
    return place ? escape(*place) : unknown();
  }
  if (place) inspect(*place, nullptr);
  for (SEXP text : names.objects) {
    for (Index i = 0; i < Rf_xlength(text); ++i) {
      SEXP symbol = name_as_symbol(STRING_ELT(text, i));
      if (symbol == nullptr) continue;
      if (!place || !read_mask(symbol, *place, values)) values.add(read_name(symbol, scope));
      // exists() needs it no less than get().
      for (SEXP object : values.objects) uses_[object];
    }
  }
  values.other = Other::Anything;
  return values;
}

Liveness::Values Liveness::read_eval(SEXP call, const Arguments& arguments, Scope& scope) {
  const Values code = read_apart(arguments[0].code, scope);
  escape(code);
  const bool masked = arguments.size() > 1;
  const Values data = masked ? read_apart(arguments[1].code, scope) : Values();
  if (!code.only_objects() || (masked && !is_named(arguments[1].tag, {"envir"}))) {
    make_dynamic(scope);
    return escape(data);
  }
  Arguments parts;
  for (SEXP object : code.objects) {
    if (TYPEOF(object) != EXPRSXP) parts.push_back({R_NilValue, object});
    for (Index i = 0; TYPEOF(object) == EXPRSXP && i < Rf_xlength(object); ++i)
      parts.push_back({R_NilValue, VECTOR_ELT(object, i)});
  }
  if (!in_progress_.insert(call).second) return escape(data);
  Values values = masked ? read_masked(call, data, parts, scope) : unknown();
  for (std::size_t k = 0; !masked && k < parts.size(); ++k)
    escape(read_apart(parts[k].code, scope));
  in_progress_.erase(call);
  return values;
}

}  // namespace optimlab
