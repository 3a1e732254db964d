# The controls of explore(). Each offers a fixed list of values, numbers on a slider and others in a
# menu, so the browser sends only positions in those lists and never a value for R to trust.

# Without an `initial` value the method's default is used. `when` names another control, and the
# values of it for which this one applies.
explore_control <- function(label, values, initial = NULL, when = NULL) {
  list(label = label, values = values, initial = initial, when = when)
}

# Sixteen to each power of ten, for a slider on a logarithmic scale.
round_numbers <- function(from, to) {
  powers <- 10^(floor(log10(from)):ceiling(log10(to)))
  values <- signif(outer(c(5:9 / 5, 4:9 / 2, 5:9), powers), 2)
  values[values >= signif(from, 2) & values <= signif(to, 2)]
}

values_around <- function(value, reach) signif(pretty(value + c(-1, 1) * reach, 80), 12)

is_setting <- function(value) {
  is.atomic(value) && length(value) == 1 && !is.object(value) && !is.na(value) &&
    (is.character(value) || is.logical(value) || (is.numeric(value) && is.finite(value)))
}

most_choices <- 1000

check_control_choices <- function(choices) {
  if (!is.list(choices) || any(dot_names(choices) == "") || anyDuplicated(names(choices))) {
    abort_expected("choices", "a list with a different name for each entry", choices)
  }
  Map(function(values, name) {
    if (!is.atomic(values) || !(length(values) %in% seq_len(most_choices)) ||
        !all(vapply(values, is_setting, NA))) {
      expected <- paste("from 1 to", most_choices, "finite numbers, strings or flags")
      abort_expected(paste0("choices$", name), expected, values)
    }
    as.vector(values)
  }, choices, names(choices))
}

# The controls after the user's say: `choices` replace their values or add controls, and a `given`
# argument is where its control starts. One that no control can show, such as a vector, stays fixed.
chosen_controls <- function(controls, choices, given, defaults) {
  for (name in names(choices)) controls[[name]]$values <- choices[[name]]
  fixed <- names(Filter(Negate(is_setting), given))
  for (name in intersect(fixed, names(choices))) {
    abort(name, "`", name, "` has `choices`, so it must be a single one of them, or be left out.")
  }
  controls <- controls[setdiff(names(controls), fixed)]
  defaults <- Filter(is_setting, as.list(defaults))
  controls <- Map(function(control, name) {
    usual <- c(control[["initial"]], defaults[[name]])
    if (name %in% names(choices)) usual <- usual[usual %in% control$values]
    initial <- Find(is_setting, list(given[[name]], usual[1], control$values[[1]]))
    if (mode(initial) != mode(control$values)) {
      abort_expected(name, paste("a value such as", deparse(control$values[[1]])), initial)
    }
    starting_at(control, initial)
  }, controls, names(controls))
  # A given argument always reaches the method, which knows best whether it applies.
  idle <- setdiff(names(controls), names(control_values(controls)))
  for (name in intersect(idle, names(given))) controls[[name]]$when <- NULL
  controls
}

starting_at <- function(control, value) {
  values <- control$values
  # The 0.3 of seq() is not quite the 0.3 that is typed.
  if (is.numeric(values)) values <- sort(c(value, values[signif(values, 12) != signif(value, 12)]))
  control$values <- unique(c(values, value))
  control$position <- match(value, control$values)
  control
}

initial_positions <- function(controls) vapply(controls, `[[`, 0, "position")

# The values of the controls that apply, by name.
control_values <- function(controls, positions = initial_positions(controls)) {
  values <- Map(function(control, position) {
    control$values[[check_count(position, "position", 1, length(control$values))]]
  }, controls, positions)
  applies <- function(control) {
    when <- control[["when"]]
    is.null(when) || isTRUE(values[[names(when)]] %in% when[[1]])
  }
  values[vapply(controls, applies, NA)]
}

# The arguments of a call: those `given` that have no control, and the `values` of those that do.
control_arguments <- function(given, controls, values) {
  c(given[setdiff(names(given), names(controls))], values)
}
