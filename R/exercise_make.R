#' Make exercises with model answers
#'
#' @description
#' Generates different exercises on the topics of the course, each with a question and a worked
#' solution. They can be solved by hand: the data are small whole numbers, and the answers are whole
#' numbers or simple fractions.
#'
#' Each question states the rules that its method needs, so that only one working is correct. The
#' solution is what [show_steps()] writes for the exercise, followed by the answer.
#' [write_exercises()] makes a sheet of the exercises.
#'
#' @section Topics and forms:
#' Each topic has several *forms*, which are kinds of question. The exercises of a topic use its
#' forms in turn, unless you choose some with `form`.
#'
#' | `topic` | `form` |
#' | --- | --- |
#' | `"stationary_points"` | one_variable, quadratic, separable, coupled, factored |
#' | `"lagrange"` | quadratic, two_constraints, ellipse, budget |
#' | `"kkt"` | linear, nonnegative, with_equality, disc |
#' | `"simplex"` | two_variables, three_variables, minimum, two_phase |
#' | `"duality"` | maximum, minimum, general |
#' | `"gradient_descent"` | one_variable, quadratic, polynomial, ascent |
#' | `"steepest_descent"` | exact, ascent, grid, halving |
#' | `"newton"` | one_variable, quadratic, polynomial, damped |
#' | `"annealing"` | one_variable, two_variables, maximum |
#' | `"knapsack"` | dynamic, branch_and_bound, greedy, relaxation |
#' | `"branch_and_bound"` | depth_first, best_first, minimum, mixed |
#' | `"shortest_paths"` | directed, undirected, negative, all_pairs |
#' | `"flows"` | edmonds_karp, ford_fulkerson, backward |
#'
#' In the form `"backward"`, some augmenting path has to take flow back along an edge.
#'
#' @section The answers:
#' The field `answer` of an exercise is a list, whose elements depend on the topic:
#'
#' * **Stationary points.** `x` is a matrix with a row for each point, from the lowest to the
#'   highest. `f` has their values, and `type` says whether each is a `"minimum"`, a `"maximum"` or
#'   a `"saddle"`.
#' * **Lagrange and KKT.** `x` is the optimum and `f` its value. `lambda` and `mu` are its
#'   multipliers, as in [check_kkt()].
#' * **Simplex, knapsack, and branch and bound.** `x` is the solution and `f` its value. Branch and
#'   bound also has the `bound` from the first relaxation.
#' * **Duality.** `y` is the optimum of the dual, and `f` is the value that both programs have.
#' * **Descent methods and annealing.** `x_hist` is a matrix of the start and the point after each
#'   step. `x` is the last point and `f` its value. Steepest descent also has the learning rates
#'   `a_k`, and annealing tells which candidates were `accepted`.
#' * **Shortest paths.** `distance` has the distance of each vertex, and `path` is the path to the
#'   last vertex. For all pairs, there is only a matrix `distance`.
#' * **Flows.** `f` is the value of the flow, and `flow` has the flow on each edge. `amounts` has
#'   what was sent along each path, and `source_side` has the vertices on the source's side of the
#'   minimum cut.
#'
#' @param topic One or more of the topics below. Leave it out to get their names.
#' @param n The number of exercises of each topic: one number for all the topics, or one for each.
#'   It can be up to 10,000, or up to 1,000 if `form` is given.
#' @param seed A whole number. The same seed gives the same exercises, and R's random numbers are
#'   left as they were. Without it, the exercises depend on [set.seed()].
#' @param form The forms to use, for a single topic. The default is all of them.
#' @param x A value of `make_exercises()`, or a part of one.
#' @param ... Must be empty.
#' @return A list of exercises, of class `optimlab_exercises`. It prints its questions, and can be
#'   subset with `[` and joined with `c()`. Each exercise is a list with these fields:
#'   * `question`, `solution`: these print as text, and are typeset in R Markdown and Quarto.
#'     `format()` gives their lines, and `as.character()` gives one string. The working of a
#'     solution is computed only when it is shown.
#'   * `topic`, `form`: what kind of exercise it is.
#'   * `solver`, `data`: the name of a function of this package, and a list of its arguments for
#'     this problem. `do.call(solver, data)` gives a result that you can plot, or mark against with
#'     [check_steps()].
#'   * `answer`: the numbers described under "The answers".
#' @export
#' @examples
#' make_exercises()
#'
#' exercise <- make_exercises("simplex", 3, seed = 1)[[1]]
#' exercise$question
#' exercise$solution
#' exercise$answer
#' plot(do.call(exercise$solver, exercise$data))
#'
#' make_exercises(c("lagrange", "flows"), seed = 1)
#' make_exercises("knapsack", 2, seed = 1, form = "dynamic")
make_exercises <- function(topic, n = 1, seed = NULL, form = NULL) {
  topics <- exercise_topics()
  if (nargs() == 0) return(names(topics))
  topic <- check_choices(if (!missing(topic)) topic, "topic", names(topics))
  forms <- lapply(topics[topic], `[[`, "forms")
  if (!is.null(form)) {
    if (length(topic) > 1) {
      abort("form", "`form` needs a single topic. Join the exercises of several calls with `c()`.")
    }
    forms[[1]] <- forms[[1]][check_choices(form, "form", names(forms[[1]]))]
  }
  n <- check_exercise_counts(n, topic, most_exercises[[if (is.null(form)) "topic" else "form"]])
  draw <- function() {
    new_exercises(unlist(unname(Map(distinct_exercises, topic, forms, n)), recursive = FALSE))
  }
  if (is.null(seed)) return(draw())
  seed <- check_count(seed, "seed", -.Machine$integer.max, .Machine$integer.max)
  restoring_stream({
    set.seed(seed, "Mersenne-Twister", sample.kind = "Rejection")
    draw()
  })
}

# A topic is a list of:
# - its `title`;
# - its `forms`, each a function that draws a variant(), or gives NULL if that was not fit to set;
# - `question(data, solver)`, the lines of the question;
# - `asked(answer)`, the blank()s that make up the answer;
# - optionally `results(data)`, the named results whose working is shown, if not just the solver's;
# - optionally `decimals`, if its numbers are not to be shown as fractions.
exercise_topics <- function() {
  list(
    stationary_points = stationary_topic(), lagrange = lagrange_topic(), kkt = kkt_topic(),
    simplex = simplex_topic(), duality = duality_topic(), gradient_descent = gradient_topic(),
    steepest_descent = steepest_topic(), newton = newton_topic(), annealing = annealing_topic(),
    knapsack = knapsack_topic(), branch_and_bound = branching_topic(),
    shortest_paths = paths_topic(), flows = flows_topic()
  )
}

variant <- function(solver, data, ...) list(solver = solver, data = data, answer = list(...))

check_choices <- function(values, arg, choices) {
  if (!is.character(values) || length(values) == 0) check_choice(values, arg, choices)
  for (value in values) check_choice(value, arg, choices)
  check_elements(unname(values), arg, "free of repeats", !duplicated(values))
}

# Each has more variants than this, so too large a request can be refused at once.
most_exercises <- c(topic = 10000, form = 1000)

check_exercise_counts <- function(n, topic, most) {
  if (!is.numeric(n) || !(length(n) %in% c(1, length(topic)))) {
    abort_expected("n", "one number, or one for each topic", n)
  }
  if (!is.null(names(n))) {
    if (!setequal(names(n), topic)) abort("n", "The names of `n` must be those in `topic`.")
    n <- n[topic]
  }
  vapply(n, check_count, 0, "n", most = most)
}

# A form is used up when it gives this many old variants in a row.
most_repeated_variants <- 50

distinct_exercises <- function(topic, draws, n) {
  forms <- pick(names(draws), length(draws), FALSE)
  seen <- new.env()
  exercises <- vector("list", n)
  made <- 0
  while (made < n) {
    if (length(forms) == 0) {
      abort("n", "`n` is too large: only about ", made, " such exercises can be had.")
    }
    form <- forms[[made %% length(forms) + 1]]
    found <- unseen_variant(draws[[form]], seen)
    if (is.null(found)) {
      forms <- setdiff(forms, form)
    } else {
      made <- made + 1
      exercises[[made]] <- new_exercise(c(list(topic = topic, form = form), found))
    }
  }
  exercises
}

unseen_variant <- function(draw, seen) {
  for (attempt in seq_len(most_repeated_variants)) {
    found <- NULL
    while (is.null(found)) found <- draw()
    key <- deparse1(found$data, control = NULL)
    if (is.null(seen[[key]])) {
      seen[[key]] <- TRUE
      return(found)
    }
  }
  NULL
}

# Unlike sample(), this does not read a single number as a range.
pick <- function(values, size = 1, replace = TRUE) {
  values[sample.int(length(values), size, replace)]
}

pick_nonzero <- function(most, size = 1) pick(c(-most:-1, 1:most), size) + 0

# A row of zeros and ones for each subset of `size` things, from the empty one to the whole.
all_subsets <- function(size) outer(seq_len(2^size) - 1, 2^(seq_len(size) - 1), `%/%`) %% 2
