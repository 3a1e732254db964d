# The user's `repair`, kept within the bounds.

search_repair <- function(mend, space, fallback) {
  force(fallback)
  space_map(space = space, arg = "repair", function(x) {
    mended <- mend(x)
    if (is.numeric(mended) && anyNA(mended)) fallback else mended
  })
}

# A repaired point this near the bounds, as a share of its size, has only rounding left to lose.
repair_tolerance <- 1e-13
most_repair_rounds <- 100

# A repair such as `w / sum(w)` knows nothing of the bounds. Taking turns with them ends at a point
# that suits both, or else this gives the repair's first answer, for the caller to refuse.
within_bounds <- function(mend, space) {
  force(mend)
  if (space$kind != "real") return(mend)
  lower <- unname(space$lower)
  upper <- space$upper
  inner <- if (space$bounded) (lower + upper) / 2 else pmin(pmax(1, lower), upper)
  function(x) {
    mended <- mend(x)
    usable <- is.numeric(mended) && length(mended) == length(x) && !anyNA(mended)
    if (!usable || all(mended >= lower & mended <= upper)) return(mended)
    x[] <- pmin.int(pmax.int(mended, lower), upper)
    settled <- settled_repair(mend, x, lower, upper)
    # Weights of 0 stay 0 however they are scaled, so they first get a share of an inner point.
    if (is.null(settled)) settled <- settled_repair(mend, (x + inner) / 2, lower, upper)
    if (is.null(settled)) mended else settled
  }
}

settled_repair <- function(mend, x, lower, upper) {
  before <- NULL
  for (round in seq_len(most_repair_rounds)) {
    mended <- mend(x)
    if (!is.numeric(mended) || length(mended) != length(x) || !all(is.finite(mended))) break
    if (sum(abs(mended - x)) <= repair_tolerance * sum(abs(x))) return(x)
    move <- pmin.int(pmax.int(mended, lower), upper) - x
    if (all(move == 0)) break
    # The moves shrink by a steady ratio, so every other one can jump to the sum of all the rest.
    ratio <- if (is.null(before)) 0 else min(max(sum(move * before) / sum(before^2), 0), 0.999)
    before <- if (is.null(before)) move
    x[] <- pmin.int(pmax.int(x + move / (1 - if (is.na(ratio)) 0 else ratio), lower), upper)
  }
  NULL
}
