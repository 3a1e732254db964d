// Order statistics, moments, sums by group and filters.
#include "bridge/translator/entries.h"

namespace optimlab::translator {

std::vector<Operation> summary_entries() {
  return {
      handled(".sorted", sorted),
      handled(".ordered", ordered),
      handled(".ranked", ranked),
      handled(".group_sums", group_sums),
      generic(rewritten("sort", R"(function(x, decreasing = FALSE) {
        if (decreasing) rev(.sorted(x)) else .sorted(x)
      })")),
      rewritten("order", R"(function(..., decreasing = FALSE) {
        if (length(list(...)) != 1) .unsupported()
        x <- as.double(list(...)[[1]])
        .ordered(if (decreasing) -x else x)
      })"),
      rewritten("rank", "function(x) .ranked(x)"),
      rewritten("which.min", "function(x) if (length(x)) .ordered(x)[[1]] else .unsupported()"),
      rewritten("which.max", "function(x) which.min(-x)"),
      rewritten("range", R"(function(..., na.rm = FALSE, finite = FALSE) {
        x <- unlist(list(...))
        if (finite) .require(is.finite(x))
        c(min(x, na.rm = na.rm), max(x, na.rm = na.rm))
      })"),
      rewritten("cummax", "function(x) .running(x, function(a, b) .larger(a, b))"),
      rewritten("cummin", "function(x) .running(x, function(a, b) .smaller(a, b))"),
      rewritten(".running", R"(function(x, extreme) {
        x <- as.vector(x + 0L)
        n <- length(x)
        for (reach in as.list(as.integer(2^(seq_len(ceiling(log2(n))) - 1)))) {
          x <- c(x[seq_len(reach)], extreme(x[seq_len(n - reach)], x[(reach + 1L):n]))
        }
        x
      })"),
      generic(statistic("median", R"(function(x, na.rm = FALSE) {
        n <- length(x)
        if (n == 0) .unsupported()
        if (n %% 2 == 1) .sorted(x)[[(n + 1) / 2]] else mean(.sorted(x)[n / 2 + 0:1])
      })")),
      generic(statistic("quantile", R"(function(x, probs = seq(0, 1, 0.25), na.rm = FALSE,
                                                names = TRUE, type = 7) {
        if (type != 7 || length(x) == 0 || !.is_fixed(probs) || anyNA(probs)) .unsupported()
        labels <- names(quantile(0, probs, names = names))
        place <- 1 + (length(x) - 1) * pmax(0, pmin(1, as.vector(probs)))
        share <- place - floor(place)
        .require(is.finite(x))
        x <- .sorted(x)
        setNames((1 - share) * x[floor(place)] + share * x[ceiling(place)], labels)
      })")),
      rewritten(".trimmed_mean", R"(function(x, trim, na.rm = FALSE) {
        if (length(trim) != 1 || trim < 0 || trim >= 0.5 || length(x) == 0) .unsupported()
        first <- floor(length(x) * trim) + 1
        mean(.sorted(x)[first:(length(x) + 1 - first)])
      })"),
      generic(statistic("weighted.mean", R"(function(x, w) {
        if (length(w) != length(x)) .unsupported()
        .require(is.finite(x))
        sum(as.double(x) * as.double(w)) / sum(as.double(w))
      })")),
      rewritten(".centred", R"(function(x) {
        x <- as.matrix(x)
        if (nrow(x) < 2) .unsupported()
        .require(is.finite(x))
        matrix(as.double(x), nrow(x)) - rep(as.vector(colMeans(x)), each = nrow(x))
      })"),
      statistic("var", R"(function(x, y = NULL, na.rm = FALSE) {
        if (na.rm) .require(!is.na(c(x, y)))
        if (NCOL(x) > 1 || !is.null(y)) return(cov(x, y))
        if (length(x) < 2) .unsupported()
        variance <- sum((x - mean(x))^2) / (length(x) - 1)
        if (is.matrix(x)) matrix(variance) else variance
      })"),
      statistic("sd", "function(x, na.rm = FALSE) sqrt(var(as.double(x), na.rm = na.rm))"),
      statistic("cov", R"(function(x, y = NULL) {
        if (is.null(y) && !is.matrix(x)) .unsupported()
        products <- if (is.null(y)) crossprod(.centred(x)) else crossprod(.centred(x), .centred(y))
        (if (is.null(dim(x)) && is.null(dim(y))) drop(products) else products) / (NROW(x) - 1)
      })"),
      // R clips a correlation to [-1, 1], which matters only within rounding error of those.
      statistic("cor", R"(function(x, y = NULL) {
        spread <- function(z) sqrt(as.vector(colSums(.centred(z)^2)) / (NROW(z) - 1))
        scales <- as.vector(outer(spread(x), spread(if (is.null(y)) x else y)))
        .require(.is_ordinary(scales))
        r <- cov(x, y) / scales
        if (is.null(y)) diag(r) <- 0
        .require(.exceeds(1 - 1e-12, r))
        if (is.null(y)) diag(r) <- 1
        r
      })"),
      generic(rewritten("scale", R"(function(x, center = TRUE, scale = TRUE) {
        x <- as.matrix(x)
        .require(is.finite(x))
        if (is.logical(center)) center <- if (center) colMeans(x)
        if (!is.null(center)) x <- sweep(x, 2, center)
        if (is.logical(scale)) scale <- if (scale) sqrt(colSums(x^2) / max(1, nrow(x) - 1))
        if (is.null(scale)) x else sweep(x, 2, scale, "/")
      })")),
      rewritten("proportions", R"(function(x, margin = NULL) {
        if (is.null(margin)) return(x / sum(x))
        if (!is.numeric(margin)) .unsupported()
        sweep(x, margin, if (margin == 1) rowSums(x) else colSums(x), "/")
      })"),
      rewritten("prop.table", "function(x, margin = NULL) proportions(x, margin)"),
      generic(rewritten("rowsum", R"(function(x, group, reorder = TRUE) {
        if (!is.double(x) || anyNA(group)) .unsupported()
        model <- rowsum(matrix(0, NROW(x), NCOL(x)), group, reorder)
        kinds <- if (reorder) sort(unique(group)) else unique(group)
        cell <- match(group, kinds) + nrow(model) * rep(seq_len(NCOL(x)) - 1L, each = NROW(x))
        .like(.group_sums(x, cell, length(model)), model)
      })")),
      statistic("filter", R"(function(x, filter, method = "convolution", sides = 2, init = NULL) {
        n <- length(x)
        k <- length(filter)
        if (NCOL(x) != 1 || k == 0 || k > n || !is.numeric(sides)) .unsupported()
        model <- filter(.stand_in(x), 1, method, sides)
        .require(!is.na(filter))
        x <- as.double(x)
        filter <- as.double(filter)
        if (pmatch(method, c("convolution", "recursive")) == 1) {
          kept <- seq_len(n - k + 1L)
          total <- 0
          for (j in as.list(seq_len(k))) total <- total + filter[j] * x[kept + (k - j)]
          ahead <- if (sides == 2) k %/% 2 else 0
          return(.like(c(rep(NA, k - 1 - ahead), total, rep(NA, ahead)), model))
        }
        if (is.null(init)) init <- numeric(k)
        if (length(init) != k || NCOL(init) != 1) .unsupported()
        y <- c(rev(as.double(init)), numeric(n))
        for (t in seq_len(n)) {
          total <- x[t]
          for (j in as.list(seq_len(k))) total <- total + y[t + (k - j)] * filter[j]
          y[t + k] <- total
        }
        .like(y[k + seq_len(n)], model)
      })"),
      generic(statistic("coef", R"(function(object) {
        if (!(class(object)[[1]] %in% c("lm", "glm"))) .unsupported()
        object$coefficients
      })")),
      statistic("approx", R"(function(x, y, xout, rule = 1) {
        if (!.is_fixed(x) || length(x) != length(y) || length(x) < 2 ||
            is.unsorted(x, strictly = TRUE) || length(rule) != 1) .unsupported()
        .require(is.finite(y))
        x <- as.double(x)
        y <- as.double(y)
        if (!.is_fixed(xout)) {
          ends <- if (rule == 2) y[c(1, length(y))] else c(NA, NA)
          return(list(x = xout, y = .interpolated(xout, x, y, TRUE, ends[1], ends[2])))
        }
        at <- pmin(pmax(as.double(xout), x[1]), max(x))
        left <- findInterval(at, x, all.inside = TRUE)
        share <- ifelse(rule == 2 | at == as.double(xout), (at - x[left]) / diff(x)[left], NA)
        list(x = xout, y = (1 - share) * y[left] + share * y[left + 1L])
      })"),
  };
}

}  // namespace optimlab::translator
