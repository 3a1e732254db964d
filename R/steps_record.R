# The record of steps that C++ keeps (src/core/steps.h): the `actions`, and the `quantities`, each
# with all its numbers and the `counts` of them in each step.

# The most steps and numbers to keep. The working of many variables is too long to read, and would
# take a fast method longer to note than to do.
step_room <- function(problem) {
  control <- problem$control
  if (!is.null(control$steps)) return(c(min(control$steps, 1e9), most_noted_numbers))
  c(most_noted_steps * !isFALSE(control$history), if (length(problem$x) <= 30) 1e6 else 3e4)
}

most_noted_steps <- 1e4
most_noted_numbers <- 2e7

working_kind <- function(result) c(attr(result, "working")$kind, "")[[1]]

# What step k noted, by name: numbers, or a matrix for a table. NULL if it is not in the record.
noted <- function(record, k) {
  if (k < 1 || k > length(record$actions)) return(NULL)
  values <- lapply(record$quantities, function(cells) {
    counts <- attr(cells, "counts")
    if (counts[[k]] == 0) return(NULL)
    numbers <- cells[sum(counts[seq_len(k - 1)]) + seq_len(counts[[k]])]
    width <- attr(cells, "width")
    if (is.null(width)) numbers else matrix(numbers, ncol = width, byrow = TRUE)
  })
  c(Filter(Negate(is.null), values), list(action = record$actions[[k]]))
}

# One quantity, as a list with its numbers in each step.
noted_throughout <- function(record, name) {
  cells <- record$quantities[[name]]
  steps <- seq_along(record$actions)
  counts <- if (is.null(cells)) 0 * steps else attr(cells, "counts")
  unname(split(as.double(cells), factor(rep(steps, counts), steps)))
}

# The point `x` and the value `f` after step k, or NULL if neither the record nor the history has
# it.
state_after <- function(result, k) {
  state <- noted(attr(result, "working"), k)[c("x", "f")]
  if (is.null(state)) {
    row <- match(k + 1, iterate_numbers(result))
    if (is.na(row)) return(NULL)
    state <- list(x = result$x_hist[row, ], f = result$f_hist[[row]])
  }
  names(state$x) <- names(result$x_opt)
  state
}

# The walkthrough of an iterative method. explain(notes, before, after, k) tells a step that is in
# the record, and the history tells the others.
iterative_walkthrough <- function(result, explain, scenes) {
  # A last step that fails, or that proves the optimum, is told although it is no iteration.
  count <- max(result$iterations, length(attr(result, "working")$actions))
  list(count = count, scenes = scenes, explain = function(k) {
    notes <- noted(attr(result, "working"), k)
    before <- if (k > 0) state_after(result, k - 1)
    after <- state_after(result, k)
    if (is.null(notes) || is.null(explain)) {
      step <- step_from_history(result, before, after, k)
    } else {
      step <- explain(notes, before, after, k)
      step$values <- c(step$values, after)
    }
    c(step, list(digits = telling_digits(before, after), size = max(abs(c(before$x, after$x, 0)))))
  })
}

# A change in f below this share of it is rounding error.
unchanged_value <- 1e-13

# The digits that it takes to show that the point and its value have changed, up to 12.
telling_digits <- function(before, after) {
  if (is.null(before) || is.null(after)) return(1)
  shares <- c(max(abs(after$x - before$x)) / max(abs(after$x)), abs(1 - before$f / after$f))
  min(max(1, 1 - floor(log10(shares[which(shares > unchanged_value)]))), 12)
}

# The columns of a history that describe a step, in words.
history_notes <- c(
  a_k = "The learning rate was #.", t_k = "The temperature was #.",
  A_k = "The probability of accepting the candidate was #.",
  violation_k = "The constraints are violated by #.", mean_k = "The population's mean f is #.",
  weight_k = "The penalty's weight was #."
)

step_from_history <- function(result, before, after, k) {
  if (is.null(after)) {
    return(list(
      lines = say("The history does not hold this step; see `history` in ?optimlab_control.")
    ))
  }
  row <- match(k + 1, iterate_numbers(result))
  notes <- lapply(result[intersect(names(history_notes), names(result))], `[`, row)
  notes <- Filter(Negate(is.na), notes)
  told <- notes[names(notes) != "violation_k" | unlist(notes) > 0]
  lines <- c(
    if (!is.null(before) && identical(before$x, after$x)) say("The point stays."),
    if (is.na(after$f)) {
      say("$x^(#) = #$, where $f$ has no value.", k, after$x)
    } else {
      say("$x^(#) = #$, where $f = #$.", k, after$x, after$f)
    },
    if (!is.null(before) && !identical(before$x, after$x)) value_change(result, before, after),
    if (isTRUE(notes$violation_k == 0)) say("The point is feasible."),
    flattened(Map(say, history_notes[names(told)], told)),
    if (k == 0 && length(result[["runs"]]) > 1) {
      say("This is the best of # runs; the others are in `runs`.", length(result$runs))
    },
    if (k > 0 && !is.null(attr(result, "working"))) {
      say("The working of this step was not kept; `control = list(steps = #)` keeps it.", k)
    }
  )
  list(lines = lines, values = c(notes, after))
}

value_change <- function(result, before, after, if_worse = "") {
  change <- after$f - before$f
  if (!is.finite(after$f)) return(say("There $f$ is not finite, so the step is not taken."))
  if (!isTRUE(abs(change) > unchanged_value * abs(after$f))) {
    return(say("$f$ stays at $#$.", after$f))
  }
  worse <- (change > 0) != result$maximize
  say(
    paste0(
      "$f$ ", if (change > 0) "rises" else "falls", " from $#$ to $#$", if (worse) if_worse, "."
    ),
    before$f, after$f
  )
}

# The walkthrough of a result with `steps`, which a large input may have left unrecorded.
traced_walkthrough <- function(result, count, explain, scenes) {
  lacking <- if (!result$steps_complete) {
    paste(
      if (count == 0) "The steps" else "Later steps",
      "were not recorded; see `trace` in ?optimlab_traced."
    )
  }
  # Without steps there is only the answer to draw, and the start would contradict it.
  if (count == 0 && !is.null(lacking)) explain <- function(k) list(lines = NULL)
  list(count = count, explain = explain, lacking = lacking, scenes = function(view) {
    scene_at <- scenes(view)
    function(k) scene_at(if (count > 0) k)
  })
}
