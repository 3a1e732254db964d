# The values of a run against the step.

# The fields that can be drawn against the step, with their labels.
plotted_series <- data.frame(
  field = c("f_hist", "t_k", "A_k", "a_k", "violation_k"),
  label = c("f", "temperature", "probability of acceptance", "learning rate", "largest violation"),
  row.names = c("convergence", "temperature", "acceptance", "learning_rate", "violation")
)

# A function from a step, or NULL for the whole run, to the scene.
series_scenes <- function(runs, series, log, colours) {
  values <- lapply(runs, `[[`, series$field)
  rows <- if (length(runs) > 1) framed_rows_of(runs)
  values <- unlist(if (is.null(rows)) values else Map(`[`, values, rows), use.names = FALSE)
  values <- values[is.finite(values)]
  if (length(values) == 0) abort("type", "The run has no ", series$label, " to plot.")
  alone <- if (length(runs) == 1 && is.null(names(runs)) && series$field == "f_hist") runs[[1]]
  # The history of cutting planes is one of relaxations, not of incumbents.
  bound <- if (is.null(alone[["cuts"]])) Filter(is.finite, alone[["bound"]])
  scattered <- series$field == "A_k"
  log <- check_log(log, c(values, if (is.null(log)) bound), scattered)
  values <- c(values, bound)
  # The limits stay within the range of a double.
  ylim <- padded_range(if (log) pmax(log10(values[values > 0]), -290) else values, 0.04)
  if (log) ylim <- 10^pmin(ylim, 308)
  curves <- lapply(unname(runs), function(run) {
    # An exact zero leaves a logarithmic plot through its lower edge.
    cbind(iterate_numbers(run) - 1, pmax(run[[series$field]], if (log) ylim[[1]] / 2 else -Inf))
  })
  layers <- lapply(seq_along(runs), function(i) {
    points <- curves[[i]]
    if (!scattered) {
      return(path_layers(
        points, colours[[i]], names(runs)[i], nrow(points) <= 30
      ))
    }
    scene_layer("points", points, colours[[i]], size = 0.35, key = names(runs)[i])
  })
  last <- max(vapply(runs, function(run) max(iterate_numbers(run)), 0))
  # The last incumbent holds beyond its own place.
  xlim <- padded_range(c(1, last + length(bound)) - 1, 0.03)
  function(step) {
    seen <- iterate_numbers(runs[[1]]) <= c(step, Inf)[[1]] + 1
    shown <- if (length(bound) > 0) {
      incumbent_layers(alone, curves[[1]], seen, colours[[1]], xlim, ylim)
    } else {
      flattened(Map(as_far_as, layers, runs, list(step)))
    }
    outside <- infeasible_layer(curves[[1]][seen & is_infeasible(alone), , drop = FALSE])
    now <- if (!is.null(step)) flattened(Map(position_layer, runs, curves, colours, step))
    list(
      layers = c(shown, outside, now), log = log, axes = TRUE, xlim = xlim,
      xlab = "step", ylab = series$label, ylim = ylim
    )
  }
}

# A function from a step to the values of f so far, or NULL if a run has none.
progress_scenes <- function(runs, colours = colours_of(runs)) {
  runs <- lapply(runs, valued_iterates)
  if (any(lengths(lapply(runs, `[[`, "f_hist")) == 0)) return(function(step) NULL)
  series_scenes(runs, plotted_series["convergence", ], NULL, colours)
}

check_log <- function(log, values, scattered) {
  possible <- all(values >= 0) && any(values > 0)
  if (is.null(log)) return(possible && !scattered && max(values) > 1e3 * min(values[values > 0]))
  if (check_flag(log, "log") && !possible) {
    abort("log", "`log = TRUE` needs positive values, but these go down to ", min(values), ".")
  }
  log
}
