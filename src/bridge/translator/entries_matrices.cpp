#include "bridge/translator/entries.h"

namespace optimlab::translator {

std::vector<Operation> matrix_entries() {
  return {
      pure("%*%", matrix_product),
      pure("crossprod", matrix_product),
      generic(pure("t", rearrange_first)),
      generic(pure("as.matrix", rearrange_first)),
      pure("matrix", rearrange_first),
      pure("array", rearrange_first),
      pure("drop", rearrange_first),
      pure("diag", rearrange_first),
      generic(pure("aperm", rearrange_first)),
      in("stats", pure("toeplitz", rearrange_first)),
      in("stats", pure("embed", rearrange_first)),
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
      rewritten("kronecker", R"(function(X, Y) {
        if (!is.matrix(X) && !is.matrix(Y)) .unsupported()
        X <- as.matrix(X)
        Y <- as.matrix(Y)
        blocks <- function(extent) rep(seq_len(dim(X)[extent]), each = dim(Y)[extent])
        inside <- function(extent) rep(seq_len(dim(Y)[extent]), dim(X)[extent])
        X[blocks(1), blocks(2), drop = FALSE] * 1 * Y[inside(1), inside(2), drop = FALSE]
      })"),
      rewritten("%x%", "function(X, Y) kronecker(X, Y)"),
      rewritten(".present", R"(function(x, na.rm) {
        if (is.data.frame(x)) x <- as.matrix(x)
        if (na.rm) ifelse(is.na(x), 0, x) else x
      })"),
      rewritten(".folded_at", R"(function(x, dims) {
        if (length(dims) != 1 || !(dims %in% seq_along(dim(x)[-1]))) .unsupported()
        if (length(dim(x)) == 2) x else matrix(x, prod(dim(x)[seq_len(dims)]))
      })"),
      naming(rewritten("rowSums", R"(function(x, na.rm = FALSE, dims = 1L) {
        cells <- .folded_at(.present(x, na.rm), dims)
        .along(cells %*% rep(1, ncol(cells)), x, seq_len(dims))
      })")),
      naming(rewritten("colSums", R"(function(x, na.rm = FALSE, dims = 1L) {
        cells <- .folded_at(.present(x, na.rm), dims)
        .along(rep(1, nrow(cells)) %*% cells, x, seq_along(dim(x))[-seq_len(dims)])
      })")),
      rewritten("rowMeans", R"(function(x, na.rm = FALSE) {
        rowSums(x, na.rm) / (if (na.rm) rowSums(!is.na(x)) else prod(dim(x)[-1]))
      })"),
      rewritten("colMeans", R"(function(x, na.rm = FALSE) {
        colSums(x, na.rm) / (if (na.rm) colSums(!is.na(x)) else nrow(x))
      })"),
      rewritten("sweep", R"(function(x, MARGIN, STATS, FUN = "-", check.margin = TRUE) {
        FUN <- .function(FUN)
        if (length(dim(x)) != 2 || length(MARGIN) != 1 || length(STATS) != dim(x)[MARGIN])
          .unsupported()
        FUN(x, matrix(as.vector(STATS), nrow(x), ncol(x), byrow = MARGIN == 2))
      })"),
  };
}

// A fixed matrix is inverted once by R, so that its size has no limit.
std::vector<Operation> algebra_entries() {
  return {
      handled(".solved", solved),
      handled(".pivots", pivots),
      handled(".cholesky", cholesky),
      handled(".back_solved", back_solved),
      rewritten(".times", "function(inverse, b) { .require(is.finite(b)); inverse %*% b }"),
      generic(rewritten("solve", R"(function(a, b = NULL) {
        if (!is.matrix(a)) a <- as.matrix(a)
        if (is.null(b)) return(.solved(a, diag(nrow(a))))
        if (NROW(b) != nrow(a) || length(dim(b)) > 2) .unsupported()
        x <- if (.is_fixed(a)) .times(solve(a), b) else .solved(a, b)
        if (is.matrix(b)) x else as.vector(x)
      })")),
      rewritten("det", R"(function(x) {
        parts <- determinant(x)
        parts$sign * exp(parts$modulus)
      })"),
      generic(rewritten("determinant", R"(function(x, logarithm = TRUE) {
        pivots <- .pivots(x)
        level <- sum(log(abs(pivots)))
        negative <- .exceeds(pivots - abs(pivots), pivots)
        list(modulus = if (logarithm) level else exp(level), sign = 1L - 2L * (sum(negative) %% 2L))
      })")),
      generic(rewritten("chol", "function(x) .cholesky(as.matrix(x))")),
      rewritten("chol2inv", "function(x) tcrossprod(.back_solved(x, diag(nrow(x))))"),
      rewritten("backsolve", R"(function(r, x, k = ncol(r), upper.tri = TRUE, transpose = FALSE) {
        n <- nrow(r)
        if (k != n || ncol(r) != n || NROW(x) != n) .unsupported()
        y <- if (.is_fixed(r)) {
          .times(backsolve(r, diag(n), n, upper.tri, transpose), x)
        } else {
          rows <- if (upper.tri == transpose) n:1 else 1:n
          triangle <- (if (transpose) t(r) else r)[rows, rows, drop = FALSE]
          .back_solved(triangle, as.matrix(x)[rows, , drop = FALSE])[rows, , drop = FALSE]
        }
        if (is.matrix(x)) y else as.vector(y)
      })"),
      rewritten("forwardsolve",
                R"(function(l, x, k = ncol(l), upper.tri = FALSE, transpose = FALSE) {
        backsolve(l, x, k, upper.tri, transpose)
      })"),
      rewritten("qr.fitted", R"(function(qr, y) {
        if (!.is_fixed(qr) || isTRUE(attr(qr, "useLAPACK")) || NROW(y) != nrow(qr[["qr"]]))
          .unsupported()
        basis <- qr.Q(qr)[, seq_len(qr[["rank"]]), drop = FALSE]
        .like(basis %*% .times(t(basis), y), y)
      })"),
      rewritten("qr.resid", "function(qr, y) y - qr.fitted(qr, y)"),
      statistic("mahalanobis", R"(function(x, center, cov, inverted = FALSE) {
        x <- if (is.null(dim(x))) matrix(x, 1) else as.matrix(x)
        if (!isFALSE(center)) x <- sweep(x, 2, center)
        rowSums(x %*% (if (inverted) cov else solve(cov)) * x)
      })"),
      in("mvtnorm", rewritten("dmvnorm", R"(function(x, mean = NULL, sigma = NULL, log = FALSE) {
        if (is.null(dim(x))) x <- matrix(x, 1)
        if (is.null(sigma)) sigma <- diag(ncol(x))
        .require(!.exceeds(sigma - t(sigma), 1e-12 * sigma))
        root <- chol(sigma)
        z <- backsolve(root, if (is.null(mean)) t(x) else t(x) - as.vector(mean), transpose = TRUE)
        value <- -sum(log(diag(root))) - 0.5 * (ncol(x) * log(2 * pi) + colSums(z^2))
        if (log) value else exp(value)
      })")),
      statistic("cov2cor", R"(function(V) {
        .require(diag(V) > 0 & .is_ordinary(diag(V)))
        scales <- sqrt(1 / as.vector(diag(V)))
        V <- scales * V * rep(scales, each = nrow(V))
        diag(V) <- 1
        V
      })"),
      statistic("dist", R"(function(x, method = "euclidean", diag = FALSE, upper = FALSE) {
        x <- as.matrix(x)
        n <- nrow(x)
        if (n < 2 || n * n * ncol(x) > 2e7 || !(method %in% c("euclidean", "manhattan")))
          .unsupported()
        .require(is.finite(x))
        first <- rep(seq_len(n - 1), (n - 1):1)
        gaps <- x[first + sequence((n - 1):1), , drop = FALSE] - x[first, , drop = FALSE]
        lengths <- if (method == "euclidean") sqrt(rowSums(gaps^2)) else rowSums(abs(gaps))
        .like(lengths, dist(numeric(n), diag = diag, upper = upper))
      })"),
      rewritten("norm", R"(function(x, type = "O") {
        if (!is.numeric(x) || length(x) == 0 || (type != "2" && !is.matrix(x))) .unsupported()
        if (type == "2" && min(NROW(x), NCOL(x)) > 1) .unsupported()
        .require(is.finite(x))
        size <- switch(toupper(type), O = , "1" = max(colSums(abs(x))), I = max(rowSums(abs(x))),
          M = max(abs(x)) * 1, F = , E = , "2" = sqrt(sum(x^2)), .unsupported())
        if (toupper(type) %in% c("F", "E", "2")) .require(.is_ordinary(size))
        size
      })"),
  };
}

}  // namespace optimlab::translator
