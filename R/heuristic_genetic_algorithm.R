#' Genetic algorithm
#'
#' Searches for a global minimum with a population of candidate points, called its members. Each
#' generation is bred from the last in three stages. *Selection* chooses good members as parents,
#' *crossover* mixes the genes of two parents into children, and *mutation* changes a few genes at
#' random. The children then replace some or all of the population.
#'
#' @details
#' Row 1 of the history is the start, and row `k + 1` is the best member of generation `k`. By
#' default `K` is 500.
#'
#' [genetic_operators] describes the methods of selection, crossover and mutation. To work a
#' generation by hand with random numbers of your own, see [optimlab_draws].
#'
#' @section Replacement:
#' In this table `m` is `replacement_size`. Its default is a share of the population, rounded up.
#'
#' | `replacement` | The next generation | Default `m` |
#' | --- | --- | --- |
#' | `"generational"` | Children only | |
#' | `"strict_elitism"` | The best `m` members, and children | 5% |
#' | `"weak_elitism"` | Mutated copies of the best `m` members, and children | 5% |
#' | `"delete_n"` | The last one, with `m` random members replaced by children | Half |
#' | `"delete_n_last"` | The last one, with the worst `m` replaced by children | Half |
#' | `"retirement_home"` | Children only | 5% |
#'
#' With `"retirement_home"`, the best member of each generation can still be chosen as a parent for
#' `m` more generations.
#'
#' @inheritParams hill_climbing
#' @param population The number of members. The default is 100. If `control` sets `max_evals`, it is
#'   a hundredth of that, but from 40 to 200. You may instead give the first generation itself, as a
#'   matrix or data frame with a member in each row.
#' @param encoding What the genes are, in a real or integer space. With `"real"` they are the
#'   variables themselves. With `"binary"` or `"gray"` each variable is coded in `bits` bits; see
#'   [gray_encode()]. `"permutation"` is short for `space = "permutation"`.
#' @param bits The number of bits for each variable, up to 52. By default it is 24, or as many as
#'   the range of an integer space needs.
#' @param selection The name of a method of [genetic_selection()], or your own function
#'   `(fitness, n)` that returns the positions of `n` parents. Higher fitness is better, also when
#'   minimising.
#' @param tournament_size,tournament_p The number of members in a tournament, and the probability
#'   that the best of them wins; see [genetic_selection()].
#' @param crossover The name of a method of [genetic_crossover()], or your own function of two
#'   parents. That returns one child, or two as a list or as the rows of a matrix. The default is
#'   `"blend"` for numbers, `"uniform"` for bits and `"pmx"` for permutations.
#' @param crossover_points The number of cuts that `"k_point"` crossover makes.
#' @param crossover_rate The probability that two parents are crossed. Otherwise they are copied.
#' @param mutation The name of a method of [genetic_mutation()], or your own function. That is
#'   called for every child, with its genes, and returns the new genes.
#' @param mutation_rate The probability that a gene mutates. The default changes about one gene in
#'   each child. For permutations it makes about one change in every second child.
#' @param replacement,replacement_size How children enter the next generation; see Replacement.
#' @param keep_populations Whether to keep every generation, in the result's data frame
#'   `populations`. Its columns are `k` (the row of the history), the variables and `f`.
#'   [plot.optimlab_search()] can draw them.
#' @return An [optimlab_result]. It also has the mean of `f` in each generation, in `mean_k`.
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
