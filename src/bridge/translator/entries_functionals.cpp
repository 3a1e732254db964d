// Functions that apply another to parts of their data. A loop over as.list() is always written out.
#include "bridge/translator/entries.h"

namespace optimlab::translator {

std::vector<Operation> functional_entries() {
  return {
      functional("Reduce", R"(function(f, x, init, right = FALSE, accumulate = FALSE) {
        f <- .function(f)
        if (length(x) == 0 || right) .unsupported()
        skips <- missing(init)
        so_far <- if (skips) x[[1]] else init
        rest <- if (!is.list(x) && is.numeric(x)) as.vector(x) else as.list(x)
        if (skips) rest <- rest[-1]
        if (!accumulate) {
          for (item in rest) so_far <- f(so_far, item)
          return(so_far)
        }
        steps <- list(so_far)
        for (item in as.list(rest)) {
          so_far <- f(so_far, item)
          if (is.null(so_far)) .unsupported()
          steps[[length(steps) + 1]] <- so_far
        }
        if (any(sapply(steps, is.list))) .unsupported()
        if (all(sapply(steps, length) == 1)) unlist(steps) else steps
      })"),
      rewritten("apply", R"(function(X, MARGIN, FUN, ...) {
        FUN <- .function(FUN)
        if (is.data.frame(X)) X <- as.matrix(X)
        if (is.character(MARGIN)) MARGIN <- match(MARGIN, names(dimnames(X)))
        extents <- dim(X)
        if (length(extents) < 2 || length(MARGIN) == 0 || !all(+MARGIN %in% seq_along(extents)))
          .unsupported()
        if (length(extents) == 2 && length(MARGIN) == 1) {
          cells <- if (MARGIN == 1) sapply(seq_len(nrow(X)), function(i) FUN(X[i, ], ...))
                   else sapply(seq_len(ncol(X)), function(j) FUN(X[, j], ...))
        } else {
          rest <- seq_along(extents)[-MARGIN]
          slices <- matrix(aperm(X, c(rest, MARGIN)), ncol = prod(extents[MARGIN]))
          cells <- sapply(seq_len(ncol(slices)), function(j) FUN(.along(slices[, j], X, rest), ...))
        }
        if (is.list(cells) && (length(MARGIN) > 1 || !is.null(dimnames(X)))) .unsupported()
        if (length(MARGIN) == 1) return(cells)
        array(cells, c(if (is.matrix(cells)) nrow(cells), extents[MARGIN]))
      })"),
      functional("mapply",
                 R"(function(FUN, ..., MoreArgs = NULL, SIMPLIFY = TRUE, USE.NAMES = TRUE) {
        FUN <- .function(FUN)
        parts <- list(...)
        sizes <- sapply(parts, length)
        if (min(sizes) == 0 || any(max(sizes) %% sizes != 0)) .unsupported()
        places <- seq_len(max(sizes))
        if (USE.NAMES) {
          labels <- names(parts[[1]])
          if (is.null(labels) && is.character(parts[[1]])) labels <- parts[[1]]
          if (!is.null(labels) && length(labels) != length(places)) .unsupported()
          names(places) <- labels
        }
        element <- function(part, i) {
          if (length(part) == length(places)) part[[i]]
          else if (length(part) == 1) part[[1]]
          else part[[(i - 1L) %% length(part) + 1L]]
        }
        sapply(places, function(i) do.call(FUN, c(lapply(parts, element, i), MoreArgs)),
               simplify = SIMPLIFY)
      })"),
      functional("Map", "function(f, ...) mapply(FUN = f, ..., SIMPLIFY = FALSE)"),
      generic(functional("split", R"(function(x, f, drop = FALSE) {
        if (is.data.frame(x)) lapply(.groups(nrow(x), f, drop), function(i) x[i, , drop = FALSE])
        else lapply(.groups(length(x), f, drop), function(i) x[i])
      })")),
      rewritten(".groups", "function(n, f, drop) split.default(seq_len(n), f, drop)"),
      functional("tapply", R"(function(X, INDEX, FUN, ...) {
        FUN <- .function(FUN)
        factors <- lapply(if (is.list(INDEX)) INDEX else list(INDEX), as.factor)
        if (is.list(X) || any(lengths(factors) != length(X))) .unsupported()
        cells <- lapply(unname(split(X, factors)), function(v) if (length(v)) FUN(v, ...) else NA)
        if (any(sapply(cells, function(cell) is.list(cell) || length(cell) != 1))) .unsupported()
        array(as.vector(unlist(cells)), unname(sapply(factors, nlevels)), lapply(factors, levels))
      })"),
      in("stats", functional("ave", R"(function(x, ..., FUN = NULL) {
        groups <- if (length(list(...))) interaction(...) else rep(1, length(x))
        if (length(groups) != length(x)) .unsupported()
        for (i in .groups(length(x), groups, FALSE)) {
          if (length(i) == 0) .unsupported()
          x[i] <- if (is.null(FUN)) mean(x[i]) else FUN(x[i])
        }
        x
      })")),
      in("utils", generic(functional("relist", R"(function(flesh, skeleton) {
        if (!is.list(skeleton) || is.object(skeleton) || !is.double(flesh)) .unsupported()
        used <- 0L
        for (k in as.list(seq_along(skeleton))) {
          part <- skeleton[[k]]
          if (!is.numeric(part) || is.object(part) || length(dim(part)) %in% c(1, 3:9) ||
              length(part) == 0) .unsupported()
          skeleton[[k]] <- .like(flesh[used + seq_along(part)], part)
          used <- used + length(part)
        }
        skeleton
      })"))),
  };
}

}  // namespace optimlab::translator
