// Every R function that compiles, one entry each. The elementwise ones come from
// program/primitive_table.h. Whatever is listed has to be pure.
#include "bridge/translator/handlers.h"

namespace optimlab::translator {

namespace {

Operation syntax(const char* name, Handler handler) { return {name, Style::Syntax, handler}; }

Operation handled(const char* name, Handler handler) { return {name, Style::Handled, handler}; }

Operation pure(const char* name, Handler handler, Op op = Op::Copy) {
  return {name, Style::Pure, handler, nullptr, op};
}

// Defined by R code, in which each function name means the entry of this table.
Operation rewritten(const char* name, const char* code) {
  return {name, Style::Pure, rewrite, code};
}

Operation generic(Operation operation) {
  operation.generic = true;
  return operation;
}

Operation in(const char* package, Operation operation) {
  operation.package = package;
  return operation;
}

Operation statistic(const char* name, const char* code) {
  return in("stats", rewritten(name, code));
}

std::vector<Operation> language() {
  return {
      syntax("{", block),
      syntax("(", parentheses),
      syntax("invisible", parentheses),
      syntax("suppressWarnings", parentheses),
      syntax("<-", assignment),
      syntax("=", assignment),
      syntax("if", if_else),
      syntax("&&", short_circuit),
      syntax("||", short_circuit),
      syntax("switch", switch_on_text),
      syntax("for", for_loop),
      syntax("while", while_loop),
      syntax("repeat", repeat_loop),
      syntax("break", leave_iteration),
      syntax("next", leave_iteration),
      syntax("return", return_from_function),
      syntax("function", define_function),
      syntax("stop", stop),
      syntax("::", from_package),
      syntax("[", subscript),
      syntax("[[", subscript),
      syntax("$", dollar),
      syntax("with", with),
      handled("stopifnot", stop_if_not),
      handled("is.null", is_null),
      handled("lapply", apply_to_each),
      handled("sapply", apply_to_each),
      handled("vapply", apply_to_each),
      handled("do.call", do_call),
      pure("list", list),
      generic(pure("as.list", as_list)),
      pure("unlist", unlist),
      rewritten("Reduce", R"(function(f, x, init = NULL) {
        f <- .function(f)
        if (length(x) == 0) .unsupported()
        for (item in x) init <- if (is.null(init)) item else f(init, item)
        init
      })"),
      rewritten("apply", R"(function(X, MARGIN, FUN, ...) {
        FUN <- .function(FUN)
        if (length(dim(X)) != 2 || length(MARGIN) != 1 || !(+MARGIN %in% 1:2)) .unsupported()
        if (MARGIN == 1) sapply(seq_len(nrow(X)), function(i) FUN(X[i, ], ...))
        else sapply(seq_len(ncol(X)), function(j) FUN(X[, j], ...))
      })"),
      handled(".function", named_function),
      handled(".require", required),
      handled(".unsupported", unsupported),
      handled(".like", shaped_like),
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
      rewritten("any", "function(x) { .require(!is.na(x)); sum(x != 0) > 0 }"),
      rewritten("all", "function(x) { .require(!is.na(x)); sum(x == 0) == 0 }"),
      rewritten("anyNA", "function(x) sum(is.na(x)) > 0"),
      rewritten("is.nan", "function(x) { .require(!is.na(x)); is.na(x) }"),
      pure("is.numeric", is_numeric),
      generic(rewritten("diff", R"(function(x, lag = 1L, differences = 1L) {
        if (lag < 1 || differences < 1 || lag * differences >= NROW(x)) .unsupported()
        for (order in seq_len(differences)) {
          kept <- seq_len(NROW(x) - lag)
          x <- if (is.matrix(x)) x[kept + lag, , drop = FALSE] - x[kept, , drop = FALSE]
               else x[kept + lag] - x[kept]
        }
        x
      })")),
      statistic("var", R"(function(x) {
        if (NCOL(x) > 1 || length(x) < 2) .unsupported()
        variance <- sum((x - mean(x))^2) / (length(x) - 1)
        if (is.matrix(x)) matrix(variance) else variance
      })"),
      statistic("sd", "function(x) sqrt(var(as.double(x)))"),
  };
}

std::vector<Operation> matrices() {
  return {
      pure("%*%", matrix_product),
      pure("crossprod", matrix_product),
      generic(pure("t", rearrange_first)),
      generic(pure("as.matrix", rearrange_first)),
      pure("matrix", rearrange_first),
      pure("array", rearrange_first),
      pure("drop", rearrange_first),
      pure("diag", rearrange_first),
      pure("cbind", rearrange_all),
      pure("rbind", rearrange_all),
      rewritten("tcrossprod", R"(function(x, y = x) {
        if (NCOL(x) != NCOL(y)) .unsupported()
        as.matrix(x) %*% t(as.matrix(y))
      })"),
      rewritten("outer", R"(function(X, Y, FUN = NULL, ...) {
        if (!is.null(dim(X)) || !is.null(dim(Y))) .unsupported()
        if (is.null(FUN)) return(matrix(X) %*% t(Y))
        FUN <- .function(FUN)
        cells <- FUN(rep(X, times = length(Y)), rep(Y, each = length(X)), ...)
        dim(cells) <- c(length(X), length(Y))
        cells
      })"),
      rewritten("%o%", "function(X, Y) outer(X, Y)"),
      rewritten("rowSums", "function(x) as.vector(x %*% rep(1, ncol(x)))"),
      rewritten("colSums", "function(x) as.vector(rep(1, nrow(x)) %*% x)"),
      rewritten("rowMeans", "function(x) rowSums(x) / ncol(x)"),
      rewritten("colMeans", "function(x) colSums(x) / nrow(x)"),
      rewritten("sweep", R"(function(x, MARGIN, STATS, FUN = "-") {
        FUN <- .function(FUN)
        if (!is.matrix(x) || length(MARGIN) != 1 || length(STATS) != dim(x)[MARGIN]) .unsupported()
        FUN(x, matrix(as.vector(STATS), nrow(x), ncol(x), byrow = MARGIN == 2))
      })"),
  };
}

// Parameters near 0 or Inf, and counts that are not whole, have rules of their own and are left to
// R.
std::vector<Operation> statistics() {
  return {
      rewritten(".positive", "function(p) { .require(.is_ordinary(p)); .not_negative(p) }"),
      rewritten(".poisson", "function(x, rate) .saddle(x) - .deviance(x, rate)"),
      rewritten(".binomial", R"(function(yes, no, p) {
        n <- yes + no
        (.saddle(yes) + .saddle(no) - .saddle(n)) -
          .deviance(yes, n * .not_negative(p)) - .deviance(no, n * .not_negative(1 - p))
      })"),
      rewritten(".density", "function(value, log, ...) .like(if (log) value else exp(value), ...)"),
      rewritten("factorial", "function(x) gamma(x + 1)"),
      rewritten("lfactorial", "function(x) lgamma(x + 1)"),
      rewritten("lbeta", R"(function(a, b) {
        p <- .positive(a)
        q <- .positive(b)
        .like(.saddle(p + q) - .saddle(p) - .saddle(q) - p * log1p(q / p) - q * log1p(p / q) +
          log(1 / p + 1 / q), a, b)
      })"),
      rewritten("beta", "function(a, b) exp(lbeta(a, b))"),
      statistic("plogis",
                R"(function(q, location = 0, scale = 1, lower.tail = TRUE, log.p = FALSE) {
        z <- (q - location) / .positive(scale)
        if (!lower.tail) z <- -z
        .like(if (log.p) -.log1p_exp(-z) else .logistic(z), q, location, scale)
      })"),
      statistic("qlogis", "function(p) log(p / (1 - p))"),
      statistic("pnorm", R"(function(q, mean = 0, sd = 1, lower.tail = TRUE, log.p = FALSE) {
        z <- (q - mean) / .positive(sd)
        if (!lower.tail) z <- -z
        .like(if (log.p) .log_normal_cdf(z) else .normal_cdf(z), q, mean, sd)
      })"),
      statistic("dnorm", R"(function(x, mean = 0, sd = 1, log = FALSE) {
        s <- .positive(sd)
        .density(-0.5 * ((x - mean) / s)^2 - (0.91893853320467274178 + log(s)), log, x, mean, sd)
      })"),
      statistic("dlnorm", R"(function(x, meanlog = 0, sdlog = 1, log = FALSE) {
        .require(is.na(x) | (x > 0 & x < Inf))
        .density(dnorm(log(x), meanlog, sdlog, TRUE) - log(x), log, x, meanlog, sdlog)
      })"),
      statistic("dpois", R"(function(x, lambda, log = FALSE) {
        .require(.is_count(x))
        .density(.poisson(x, lambda), log, x, lambda)
      })"),
      statistic("dbinom", R"(function(x, size, prob, log = FALSE) {
        .require(.is_count(x) & .is_count(size - as.double(x)))
        .density(.binomial(as.double(x), size - as.double(x), prob), log, x, size, prob)
      })"),
      statistic("dexp", R"(function(x, rate = 1, log = FALSE) {
        r <- .positive(rate)
        .density(log(r) - r * pmax(x, 0) + log(x >= 0), log, x, rate)
      })"),
      statistic("dgamma", R"(function(x, shape, rate = 1, scale = 1 / rate, log = FALSE) {
        a <- .positive(shape)
        .require(.is_ordinary(x) & .is_ordinary(abs(x) / scale))
        value <- .poisson(a, abs(x) / .positive(scale)) + log(a / abs(x)) + log(x > 0)
        .density(value, log, x, shape, scale)
      })"),
      statistic("dbeta", R"(function(x, shape1, shape2, ncp = 0, log = FALSE) {
        if (!identical(ncp, 0)) .unsupported()
        a <- .positive(shape1)
        b <- .positive(shape2)
        .require(.is_ordinary(x) & .is_ordinary(1 - x))
        inside <- x > 0 & x < 1
        p <- ifelse(inside, x, 0.5)
        value <- .binomial(a, b, p) - log(1 / a + 1 / b) - log(p) - log1p(-p) + log(inside)
        .density(value, log, x, shape1, shape2)
      })"),
      statistic("dt", R"(function(x, df, ncp = 0, log = FALSE) {
        if (!identical(ncp, 0)) .unsupported()
        h <- .positive(df) / 2
        .require(is.na(x) | abs(x) < 1e100)
        level <- (h - 0.5) * log1p(0.5 / h) + .saddle(h) - .saddle(h + 0.5) - 1.41893853320467274178
        .density(level - (h + 0.5) * log1p(x^2 / df), log, x, df)
      })"),
      statistic("dweibull", R"(function(x, shape, scale = 1, log = FALSE) {
        k <- .positive(shape)
        z <- x / .positive(scale)
        .require(is.na(z) | (z > 0 & z < Inf))
        .density(log(k / scale) + (k - 1) * log(z) - z^k, log, x, shape, scale)
      })"),
  };
}

std::vector<Operation> build_table() {
  std::vector<Operation> table = language();
  for (const std::vector<Operation>& part : {vectors(), matrices(), statistics()}) {
    table.insert(table.end(), part.begin(), part.end());
  }
  for (int op = 0; is_primitive(static_cast<Op>(op)); ++op) {
    table.push_back(pure(primitive(static_cast<Op>(op)).name, elementwise, static_cast<Op>(op)));
  }
  for (const char* name : {"dim", "nrow", "ncol", "NROW", "NCOL", "is.matrix", "seq_along", "names",
                           "rownames", "colnames"}) {
    table.push_back({name, Style::Measure, measure});
  }
  // These are reached through assignments such as names(y) <- value.
  for (const char* name :
       {"[<-", "[[<-", "names<-", "dim<-", "diag<-", "colnames<-", "rownames<-"}) {
    table.push_back(pure(name, nullptr));
  }
  // These compile only where no argument depends on x.
  for (const char* name :
       {":",         "seq_len",    "seq.int",    "numeric",   "double",    "integer",   "logical",
        "vector",    "as.integer", "as.logical", "identical", "isTRUE",    "isFALSE",   "which",
        "which.max", "which.min",  "range",      "order",     "match",     "%in%",      "paste",
        "paste0",    "choose",     "lchoose",    "det",       "upper.tri", "lower.tri", "row",
        "col",       "tabulate",   "cummax",     "cummin",    "signif",    "norm"}) {
    table.push_back(pure(name, nullptr));
  }
  for (const char* name : {"seq", "sort", "unique", "solve", "chol"})
    table.push_back(generic(pure(name, nullptr)));
  for (const char* name : {"cov", "cor", "qnorm"})
    table.push_back(in("stats", pure(name, nullptr)));
  for (const char* name : {"median", "quantile"})
    table.push_back(in("stats", generic(pure(name, nullptr))));
  return table;
}

}  // namespace

const std::vector<Operation>& operation_table() {
  static const std::vector<Operation> kTable = build_table();
  return kTable;
}

}  // namespace optimlab::translator
