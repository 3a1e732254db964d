# Whether runs may be drawn on one landscape. Values decide, since equal functions can be different
# closures, and the same code can have other data.

# Values of one function agree to this share, also after a rewritten formula or a table's rounding.
same_function <- 1e-5

# `usual` are other values of the function, which give the scale of a value near 0.
are_same_values <- function(a, b, usual = b) {
  scale <- pmax(abs(a), abs(b), stats::median(abs(usual[is.finite(usual)])), na.rm = TRUE)
  all(is.finite(a) == is.finite(b), (abs(a - b) <= same_function * scale)[is.finite(a + b)])
}

# The function of a run, if it has kept one, and a few of its points with their values.
ground_of <- function(run) {
  rows <- which(is.finite(run$f_hist))
  rows <- rows[even_positions(length(rows), 5)]
  cost <- attr(run, "columns")$cost
  list(
    f = if (is.null(cost)) attr(run, "objective") else linear_function(cost), x = run$x_opt,
    bounds = attr(run, "bounds"), points = run$x_hist[rows, , drop = FALSE],
    values = run$f_hist[rows]
  )
}

linear_function <- function(cost) {
  force(cost)
  function(x) sum(cost * x)
}

# One seed serves each point, so that a noisy function agrees with itself.
ground_values <- function(ground, points) {
  restoring_stream(vapply(seq_len(nrow(points)), function(i) {
    set.seed(1)
    value_or_na(ground$f, stats::setNames(points[i, ], names(ground$x)))
  }, 0))
}

is_on_ground <- function(guest, host) {
  if (is.null(host$f) || NROW(guest$points) == 0) return(TRUE)
  if (length(guest$x) != length(host$x)) return(FALSE)
  inside <- !apply(guest$points, 1, breaks_bounds, host$bounds)
  points <- guest$points[inside, , drop = FALSE]
  own <- if (is.null(guest$f)) guest$values[inside] else ground_values(guest, points)
  are_same_values(ground_values(host, points), own)
}

are_one_ground <- function(a, b) is_on_ground(a, b) && is_on_ground(b, a)

# The run whose landscape is drawn. A plain list of the five fields has none.
host_of <- function(runs) {
  drawable <- function(run) !is.null(attr(run, "objective")) || inherits(run, "optimlab_simplex")
  runs[[Position(drawable, runs, nomatch = 1)]]
}

share_ground <- function(runs) {
  if (length(runs) == 1) return(TRUE)
  if (length(unique(lengths(lapply(runs, `[[`, "x_opt")))) > 1) return(FALSE)
  all(vapply(lapply(runs, ground_of), are_one_ground, NA, ground_of(host_of(runs))))
}

# lines() must know what it draws on. Another plot in between changes the limits.
note_ground <- function(ground) the$ground <- list(ground = ground, where = plot_place())

plot_place <- function() if (grDevices::dev.cur() > 1) c(grDevices::dev.cur(), graphics::par("usr"))

check_drawn_ground <- function(run) {
  drawn <- if (identical(the$ground$where, plot_place())) the$ground$ground
  if (is.null(drawn$f) || are_one_ground(ground_of(run), drawn)) return()
  abort(
    "x", "`x` is a run on another function than the one that is drawn.\n",
    "`plot(compare_runs(...))` gives each its own panel, and `lines(x$x_hist)` draws only the line."
  )
}
