#' Random methods by hand
#'
#' `control = list(draws = u)` gives a method the numbers `u`, each at least 0 and below 1, in place
#' of R's uniform ones. It uses them in order, so that its steps can be worked on paper.
#' [show_steps()] then lists each draw with its use.
#'
#' Draws that are left over do no harm, and too few are an error, after which [last_run()] has the
#' steps that were complete. R's own stream is not touched, except by your own random functions.
#'
#' The lecture's annealing and the Monte Carlo line search take their numbers straight from R. So
#' after `set.seed(1); u <- runif(n)`, their run with these draws is their run after `set.seed(1)`.
#' The other methods have a faster generator of their own, which the draws replace.
#'
#' @section From a draw to a choice:
#' | To choose | A draw `u` gives |
#' | --- | --- |
#' | A number from `a` to `b` | `a + (b - a) * u` |
#' | One of `n` things, in their order | Number `1 + floor(n * u)` |
#' | Whether an event with probability `p` happens | Yes if `u < p` |
#'
#' A second choice from the same things is made among those that are left, and a choice among one
#' takes no draw. A normal number comes from Marsaglia's polar method: two draws give `v` and `w`
#' from -1 to 1, until `s = v^2 + w^2` is below 1. The number is `v * sqrt(-2 * log(s) / s)`, and
#' the next one has `w` in place of `v`.
#'
#' @section Annealing, hill climbing and tabu search:
#' A step of [simulated_annealing()] draws a neighbour, and then one number that accepts it if it
#' is below the probability of acceptance. That number is drawn also when the probability is 1.
#' With `d`, `t0` and `a` given, the lecture's method moves each variable in turn by
#' `d * (2 * u - 1)`, and draws nothing for a variable whose `d` is 0.
#'
#' [hill_climbing()] and [tabu_search()] draw their neighbours in the same way, unless they try them
#' all. Among the best neighbours, tabu search lets the `j`th that ties replace its choice with
#' probability `1 / j`. It then draws the tenure, if that is a range.
#'
#' | Neighbourhood | Draws |
#' | --- | --- |
#' | `"uniform"`, `"gaussian"` | Each variable's move. A whole one takes `floor(move + u)` |
#' | `"flip"` | The variable |
#' | `"step"` | The variable, and whether it goes up, with probability a half |
#' | `"swap"`, `"insert"`, `"two_opt"` | A position, and another |
#' | Your own | One of the neighbours, if it returns several |
#'
#' A search without `x0` first draws its start: a value for each variable, or for a permutation
#' `order(u)`. Settings that a run chooses itself, such as `d`, take further draws.
#'
#' @section Genetic algorithms:
#' The first step of [genetic_algorithm()] draws the members that you did not give, gene by gene. A
#' permutation is shuffled: each position from the last to the second swaps with one of those up to
#' itself. Every later step draws, in this order:
#'
#' 1. All the parents, two for each pair of children.
#' 2. For each pair, whether it is crossed, and if so the crossover's draws.
#' 3. For each child, the mutation's draws.
#' 4. For `replacement = "delete_n"`, a shuffle of the members, ranked best first. The last go.
#'
#' The [operators][genetic_operators] draw alike within a run and on their own:
#'
#' | Operator | Draws |
#' | --- | --- |
#' | `"roulette"`, `"rank"` | A parent: the first member whose cumulative probability exceeds `u` |
#' | `"tournament"` | Each entrant. If `tournament_p < 1`, whether each wins, from the best on |
#' | `"one_point"`, `"k_point"` | Each cut, after one of the genes 1 to `n - 1` |
#' | `"pmx"`, `"order"` | Two cuts, after 0 to `n` genes |
#' | `"uniform"` crossover | For each gene, whether it is exchanged |
#' | `"blend"` | Whether one share serves all (a half); that share; if not, one for each gene |
#' | Every mutation | For each gene, whether it mutates, and if so at once the following |
#' | `"uniform"` mutation | The new value |
#' | `"gaussian"` | The standard deviation `(upper - lower) / 4 * 2^(-24 * u^2)`; a normal number |
#' | `"swap"`, `"insert"`, `"two_opt"` | The other position |
#'
#' A share `s` lies between -0.5 and 1.5. It moves each child's gene by `s` times the way from its
#' own parent's to the other's.
#'
#' @section The Monte Carlo line search:
#' With `search = "monte_carlo"`, [steepest_descent()], [conjugate_gradient()], [line_search()] and
#' [interval_search()] use Floyd's sampling. For `m` from `g - samples + 1` to `g`, a draw chooses
#' one of the first `m` points of the grid. If that has been tried, point `m` is tried instead.
#'
#' @name optimlab_draws
#' @examples
#' bowl <- function(x) x[1]^2 / 8 + x[2]^2
#' u <- c(0.9, 0.2, 0.5, 0.4, 0.8, 0.7)
#' show_steps(simulated_annealing(bowl, c(3, 4), 1, 10, 0.9, K = 3, control = list(draws = u)))
#'
#' genetic_crossover(rep(0, 5), rep(1, 5), control = list(draws = 0.6))
#' genetic_mutation(rep(0, 4), "flip", 0.25, control = list(draws = c(0.7, 0.1, 0.3, 0.2)))
NULL

# NULL, or a function that hands out the next `n` draws. C++ asks for all that are left.
given_draws <- function(draws) {
  if (is.null(draws)) return(NULL)
  used <- 0
  function(n = max(length(draws) - used, 1)) {
    if (used + n > length(draws)) {
      abort(
        "control$draws", "`control$draws` has run out: it has ", counted(length(draws), "number"),
        ", and ", counted(used + n, "draw"), " had to be made so far.\n",
        "Give more, or take fewer steps; ?optimlab_draws has the order in which they are used."
      )
    }
    used <<- used + n
    draws[used - n + seq_len(n)]
  }
}

draw_options <- function(search) if (identical(search, "monte_carlo")) "draws"
