// Every R function that compiles has one entry, here or in a file entries_*.cpp. The elementwise
// ones come from program/primitive_table.h. Whatever is listed has to be pure.
#include "bridge/translator/entries.h"

namespace optimlab::translator {

namespace {

std::vector<Operation> language() {
  return {
      syntax("{", block),
      syntax("(", parentheses),
      syntax("invisible", parentheses),
      syntax("suppressWarnings", parentheses),
      syntax("<-", assignment),
      syntax("=", assignment),
      syntax("<<-", outer_assignment),
      syntax("if", if_else),
      syntax("&&", short_circuit),
      syntax("||", short_circuit),
      syntax("switch", switch_on_constant),
      syntax("for", for_loop),
      syntax("while", while_loop),
      syntax("repeat", repeat_loop),
      syntax("break", leave_iteration),
      syntax("next", leave_iteration),
      syntax("return", return_from_function),
      syntax("function", define_function),
      syntax("stop", stop),
      syntax("warning", stop),
      syntax("try", attempt),
      syntax("tryCatch", attempt),
      syntax("missing", is_missing),
      syntax("match.arg", match_choice),
      syntax("quote", quote),
      syntax("eval", evaluate_quoted),
      syntax("~", formula),
      syntax("data.frame", data_frame),
      syntax("subset", subset),
      syntax("transform", transform),
      syntax("::", from_package),
      syntax("[", subscript),
      syntax("[[", subscript),
      syntax("$", dollar),
      syntax("with", with),
      syntax("within", within),
      in("magrittr", syntax("%>%", pipe_into)),
      syntax("assign", assign_by_name),
      syntax("get", get_by_name),
      syntax("list2env", list_to_scope),
      handled("stopifnot", stop_if_not),
      handled("getOption", get_option),
      handled("is.null", is_null),
      handled("lapply", apply_to_each),
      handled("sapply", apply_to_each),
      handled("vapply", apply_to_each),
      handled("do.call", do_call),
      pure("list", list),
      generic(pure("as.list", as_list)),
      pure("unlist", unlist),
      handled("Vectorize", vectorize),
      handled("match.fun", named_function),
      rewritten("inherits", R"(function(x, what) {
        absent <- c("try-error", "error", "simpleError", "condition", "character", "factor",
          "function", "formula", if (is.numeric(x)) c("data.frame", "list"))
        if (!(is.numeric(x) || (is.list(x) && !.is_fixed(x))) || !all(what %in% absent))
          .unsupported()
        FALSE
      })"),
      functional("parse", R"(function(file = "", n = NULL, text = NULL) {
        if (!missing(file) || !is.null(n) || !is.character(text)) .unsupported()
        str2expression(text)
      })"),
      // No operation that compiles can read any other attribute, such as the gradient for nlm().
      rewritten("attr<-", R"(function(x, which, value) {
        if (!is.numeric(x) || which %in% c("class", "dim", "dimnames", "names", "levels", "tsp"))
          .unsupported()
        x
      })"),
      handled(".is_fixed", is_fixed),
      handled(".stand_in", stand_in),
      handled(".function", named_function),
      handled(".require", required),
      handled(".unsupported", unsupported),
      handled(".like", shaped_like),
      handled(".along", shaped_along),
  };
}

std::vector<Operation> vectors() {
  return {
      pure("log", logarithm),
      pure("ifelse", if_else_each),
      pure("pmax", parallel_extreme, Op::Larger),
      pure("pmin", parallel_extreme, Op::Smaller),
      pure("sum", reduction, Op::Sum),
      pure("prod", reduction, Op::Product),
      pure("max", reduction, Op::Maximum),
      pure("min", reduction, Op::Minimum),
      pure("cumsum", accumulation, Op::RunningSum),
      pure("cumprod", accumulation, Op::RunningProduct),
      generic(pure("mean", mean)),
      pure("as.numeric", as_double),
      pure("as.double", as_double),
      pure("as.vector", as_double),
      pure("c", rearrange_all),
      pure("rep", rearrange_first),
      pure("rep_len", rearrange_first),
      pure("unname", rearrange_first),
      generic(pure("rev", rearrange_first)),
      in("utils", generic(pure("head", rearrange_first))),
      in("utils", generic(pure("tail", rearrange_first))),
      in("stats", pure("setNames", rearrange_first)),
      {"length", Style::Measure, length},
      pure("which", which),
      rewritten(".at", "function(x, positions) x[positions]"),
      // Near a tie, and among the last digits, R compares its candidates more carefully.
      rewritten(".round_to", R"(function(x, digits) {
        if (length(digits) != 1 || !(digits %in% 0:15) || !is.double(x)) .unsupported()
        scaled <- x * 10^as.double(digits)
        .require(.exceeds(1e9, scaled) & .exceeds(0.49999, scaled - round(scaled)))
        round(scaled) / 10^as.double(digits)
      })"),
      generic(rewritten("as.data.frame", R"(function(x) {
        if (is.data.frame(x) && identical(class(x), "data.frame")) return(x)
        if (!is.matrix(x) || !identical(class(x), c("matrix", "array"))) .unsupported()
        colnames(x) # refuses names that are not known
        columns <- as.data.frame(.stand_in(x))
        for (j in as.list(seq_len(ncol(x)))) columns[[j]] <- as.vector(x[, j])
        columns
      })")),
      pure("any", any_or_all, Op::Or),
      pure("all", any_or_all, Op::And),
      rewritten("as.logical", "function(x) as.vector(x != 0)"),
      rewritten("as.integer",
                "function(x) if (is.double(x)) .unsupported() else as.vector(x + 0L)"),
      rewritten("trigamma", "function(x) { .require(is.na(x) | x > 1e-100); .polygamma(x, 1) }"),
      in("stats", generic(rewritten("na.omit", R"(function(object) {
        if (!is.null(dim(object)) || is.ts(.stand_in(object))) .unsupported()
        object[!is.na(object)]
      })"))),
      generic(rewritten("seq", R"(function(from, to, by, length.out, along.with) {
        if (!missing(by)) .unsupported()
        if (missing(to) && missing(length.out)) {
          if (missing(from)) return(seq_along(along.with))
          if (missing(along.with) && length(from) > 1) return(seq_along(from))
        }
        if (!missing(along.with) || length(from) != 1 || length(to) != 1 || length.out < 3 ||
            length.out != floor(length.out)) .unsupported()
        .require(is.finite(to - from))
        as.double(c(from, from + seq_len(length.out - 2) * ((to - from) / (length.out - 1)), to))
      })")),
      rewritten("anyNA", "function(x) sum(is.na(x)) > 0"),
      rewritten("is.nan", "function(x) { .require(!is.na(x)); is.na(x) }"),
      generic(rewritten("diff", R"(function(x, lag = 1L, differences = 1L) {
        if (lag < 1 || differences < 1 || lag * differences >= NROW(x)) .unsupported()
        model <- diff(.stand_in(x), lag, differences)
        for (order in seq_len(differences)) {
          kept <- seq_len(NROW(x) - lag)
          x <- if (is.matrix(x)) x[kept + lag, , drop = FALSE] - x[kept, , drop = FALSE]
               else x[kept + lag] - x[kept]
        }
        if (is.ts(model)) .like(x, model) else x
      })")),
  };
}

std::vector<Operation> build_table() {
  std::vector<Operation> table = language();
  for (const std::vector<Operation>& part :
       {vectors(), functional_entries(), summary_entries(), curve_entries(), matrix_entries(),
        algebra_entries(), distribution_entries(), tail_entries(), routine_entries()}) {
    table.insert(table.end(), part.begin(), part.end());
  }
  for (int op = 0; is_primitive(static_cast<Op>(op)); ++op) {
    table.push_back(pure(primitive(static_cast<Op>(op)).name, elementwise, static_cast<Op>(op)));
  }
  for (const char* name : {"dim", "nrow", "ncol", "NROW", "NCOL", "seq_along", "names", "rownames",
                           "colnames", "dimnames", "upper.tri", "lower.tri", "row", "col"}) {
    table.push_back({name, Style::Measure, measure});
  }
  for (const char* name : {"is.numeric", "is.double", "is.integer", "is.logical", "is.character",
                           "is.complex", "is.factor", "is.atomic", "is.vector", "is.matrix",
                           "is.array", "is.list", "is.data.frame", "is.function", "class"}) {
    table.push_back(pure(name, type_test));
  }
  // These are reached through assignments such as names(y) <- value.
  for (const char* name : {"[<-", "[[<-", "$<-", "dimnames<-", "names<-", "dim<-", "diag<-",
                           "colnames<-", "rownames<-"}) {
    table.push_back(pure(name, nullptr));
  }
  // Where a name comes twice, its first entry counts.
  const std::vector<Operation> folded = folded_entries();
  table.insert(table.end(), folded.begin(), folded.end());
  return table;
}

}  // namespace

const std::vector<Operation>& operation_table() {
  static const std::vector<Operation> kTable = build_table();
  return kTable;
}

}  // namespace optimlab::translator
