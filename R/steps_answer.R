# The answer of a run, which follows its last step.

# As told_step().
told_answer <- function(run, name = NULL) {
  facts <- if (inherits(run, "optimlab_traced")) traced_facts(run, 6, 100)
  facts <- facts[names(facts) != "input"]
  list(
    title = paste(c(name, "The answer"), collapse = " - "), digits = 6,
    fractions = inherits(run, "optimlab_simplex"),
    lines = c(
      say("Status: #. #", chartr("_", " ", run$status), I(run$message)),
      if (!is.null(facts)) say_each("`#`: #", names(facts), facts) else best_point_lines(run),
      cited_lines(run, names(facts)),
      if (is.matrix(run[["distance"]]) && nrow(run$distance) <= 30) {
        distances <- data.frame(from = rownames(run$distance), run$distance, check.names = FALSE)
        say_table(distances, most = 30)
      }
    )
  )
}

# The fields that the message refers to, such as a `ray` or a `cover`, unless they are `told`.
cited_lines <- function(run, told) {
  fields <- names(run)[vapply(paste0("`", names(run), "`"), grepl, NA, run$message, fixed = TRUE)]
  flattened(lapply(setdiff(fields, c(told, "x_opt", "f_opt")), function(field) {
    value <- unlist(run[[field]], use.names = FALSE)
    if (is.numeric(value)) value <- number_text(value, 6)
    if (is.character(value)) say("`#`: #", field, traced_listing(value, most = 100))
  }))
}

best_point_lines <- function(run) {
  x <- run$x_opt
  if (anyNA(x)) return(NULL)
  if (inherits(run, "optimlab_tour")) {
    stops <- if (is.null(names(x))) x else names(x)
    return(say("The length is $#$, in the order #.", run$f_opt, traced_listing(stops, most = 200)))
  }
  rows <- which(run$f_hist == run$f_opt)
  row <- Find(function(row) all(run$x_hist[row, ] == x), rows[rows <= NROW(run$x_hist)])
  c(
    if (is.null(names(x)) && length(x) <= most_written) {
      say("The best point is $#$, where $f = #$.", x, run$f_opt)
    } else {
      c(
        say("At the best point, $f = #$.", run$f_opt),
        say_table(working_table(variable = variable_names(x), value = x), which(x != 0), 30)
      )
    },
    if (!is.null(row) && !inherits(run, "optimlab_simplex")) {
      say("It was first reached in step #.", iterate_numbers(run)[[row]] - 1)
    }
  )
}

# The picture of the whole run, or else that of its last step. It has the plane of the steps, so
# that the same limits suit it.
answer_scene <- function(result, view, guide = walkthrough(result)) {
  whole <- if (inherits(result, "optimlab_traced")) {
    guide$scenes(view)(NULL)
  } else if (inherits(result, "optimlab_simplex")) {
    linear_answer_scene(result, view)
  } else if (anyNA(result$x_opt)) {
    NULL
  } else if (inherits(result, "optimlab_tour")) {
    tsp_scene(result, NULL, run_colours[[1]])
  } else if (!is_mapped(result, view)) {
    side_by_side(
      point_table_scene(list(x = result$x_opt, f = result$f_opt), "best"),
      progress_scenes(list(result))(NULL), shares = c(3, 2)
    )
  } else if (is_in_plane(result) || !is.null(view$coordinates)) {
    # A fit's own picture is of its data, and the limits are those of its parameters.
    fit <- inherits(result, "optimlab_least_squares")
    side_by_side(
      untitled(result_scene(result, if (fit) "path", view$coordinates)),
      if (fit) untitled(panels_of(fit_scene(result, NULL))[[1]])
    )
  }
  untitled(if (is.null(whole)) guide$scenes(view)(guide$count) else whole)
}
