#' Genetic algorithm
#'
#' Breeds each generation from the last by selection, crossover and mutation. Row `k` of the history
#' is the best member of generation `k - 1`, and `K` is 500 by default. To do a generation by hand
#' with numbers of your own, see [optimlab_draws].
#'
#' @section Replacement:
#' With `m` for `replacement_size`:
#'
#' | `replacement` | The next generation | Default `m` |
#' | --- | --- | --- |
#' | `"generational"` | Children only | |
#' | `"strict_elitism"` | The best `m`, and children | 5% |
#' | `"weak_elitism"` | Mutants of the best `m`, and children | 5% |
#' | `"delete_n"` | Children replace `m` members at random | Half |
#' | `"delete_n_last"` | Children replace the worst `m` | Half |
#' | `"retirement_home"` | Children only, but each generation's best can breed for `m` more | 5% |
#'
#' @inheritParams hill_climbing
#' @param population The number of members, by default one that suits `control$max_evals`. Or the
#'   first generation itself, as a matrix or data frame with a member in each row.
#' @param encoding The genes of a real or integer space: `"real"` for the variables themselves, or
#'   `"binary"` or `"gray"` for `bits` bits each. `"permutation"` is short for that `space`.
#' @param bits The bits for each variable, up to 52. By default 24, or as many as integers need.
#' @param selection A method of [genetic_selection()], or a function `(fitness, n)` that returns the
#'   positions of `n` parents. Higher fitness is better, also when minimising.
#' @param tournament_size,tournament_p See [genetic_selection()].
#' @param crossover A method of [genetic_crossover()], or a function of two parents that returns one
#'   child, or two as a list or as rows. The default is `"blend"` for numbers, `"uniform"` for bits
#'   and `"pmx"` for permutations.
#' @param crossover_points The number of cuts of `"k_point"`.
#' @param crossover_rate The chance that two parents are crossed, and not just copied.
#' @param mutation A method of [genetic_mutation()], or a function that is given the genes of every
#'   child and returns them.
#' @param mutation_rate The chance that a gene mutates. The default changes about one gene of each
#'   child, or of every other permutation.
#' @param replacement,replacement_size See below.
#' @param keep_populations Whether to keep every generation, as the data frame `populations` with
#'   the columns `k`, the variables and `f`. See [plot.optimlab_search()].
#' @return An [optimlab_result], with the mean `f` of each generation in `mean_k`.
#' @inherit hill_climbing references
#' @family metaheuristics
#' @export
#' @examples
#' set.seed(1)
#' genetic_algorithm(rastrigin, rep(-5.12, 3), rep(5.12, 3))
#' genetic_algorithm(schaffer, c(-10, -10), 10, encoding = "gray", crossover = "one_point")
#' genetic_algorithm(sum, space = "binary", n_vars = 30, maximize = TRUE, K = 40)
genetic_algorithm <- function(f, lower = NULL, upper = NULL, ..., space = "real", n_vars = NULL,
                              x0 = NULL, population = NULL, encoding = "real", bits = NULL,
                              selection = "tournament", tournament_size = 2, tournament_p = 1,
                              crossover = NULL, crossover_points = 2, crossover_rate = 0.9,
                              mutation = NULL, mutation_rate = NULL,
                              replacement = "strict_elitism", replacement_size = NULL, K = NULL,
                              patience = Inf, maximize = FALSE, equality = NULL, inequality = NULL,
                              penalty = "adaptive", repair = NULL, keep_populations = FALSE,
                              polish = FALSE, control = list(), constraints = NULL) {
  check_call(f)
  check_choice(encoding, "encoding", c("real", "binary", "gray", "permutation"))
  if (encoding == "permutation" && missing(space)) space <- "permutation"
  problem <- search_problem(environment(), list(...), function(n) 500, more_options = "draws")
  bits <- genetic_bits(encoding, bits, problem$space)
  genes <- problem$space
  if (bits * genes$size > 1e6) {
    abort(
      "bits", "`bits` times the ", counted(genes$size, "variable"), " is over a million, the limit."
    )
  }
  if (bits > 0) genes <- search_space("binary", NULL, NULL, bits * genes$size, NULL)
  # A larger population explores better, if the budget leaves it a hundred generations.
  budget <- problem$control$max_evals
  size <- if (budget < Inf) min(max(budget %/% 100, 40), 200) else 100
  population <- search_population(population, size, genes$size, problem$initial_population)
  search_run(problem, "genetic algorithm", "genetic", c(
    genetic_replacement(replacement, replacement_size, population),
    list(
      population = population, bits = bits, gray = encoding == "gray",
      selection = selection_settings(selection, "selection", tournament_size, tournament_p),
      crossover = crossover_settings(crossover, "crossover", crossover_points, genes),
      crossover_rate = check_share(crossover_rate, "crossover_rate"),
      mutation = mutation_settings(mutation, "mutation", mutation_rate, genes)
    )
  ))
}

genetic_bits <- function(encoding, bits, space) {
  fits <- switch(
    space$kind, permutation = c("real", "permutation"), binary = c("real", "binary"),
    c("real", "binary", "gray")
  )
  if (!(encoding %in% fits)) {
    abort("encoding", "This `encoding` does not suit a ", space$kind, " space.")
  }
  if (encoding == "real" || space$kind %in% c("binary", "permutation")) {
    if (!is.null(bits)) abort("bits", "`bits` applies only to numbers in binary or Gray code.")
    return(0)
  }
  if (!is.null(bits)) return(check_count(bits, "bits", most = 52))
  if (space$kind == "real") return(24)
  min(52, max(1, ceiling(log2(space$upper - space$lower + 1))))
}

genetic_replacement <- function(replacement, size, population) {
  check_choice(replacement, "replacement", c(
    "generational", "strict_elitism", "weak_elitism", "delete_n", "delete_n_last", "retirement_home"
  ))
  if (is.null(size)) size <- ceiling(population / if (startsWith(replacement, "delete")) 2 else 20)
  most <- population - endsWith(replacement, "elitism")
  size <- check_count(size, "replacement_size", most = most)
  list(replacement = replacement, replacement_size = size)
}
