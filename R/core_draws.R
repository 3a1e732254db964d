#' Random methods by hand
#'
#' @description
#' You can choose a random method's random numbers yourself, so that its steps can be worked on
#' paper. Give them as `control$draws`:
#'
#' ```r
#' simulated_annealing(f, c(3, 4), d = 1, t0 = 10, a = 0.9, K = 2,
#'   control = list(draws = c(0.9, 0.2, 0.5))
#' )
#' ```
#'
#' Each number, called a *draw*, must be at least 0 and below 1. The method uses the draws in order,
#' in place of R's uniform random numbers. [show_steps()] then lists each draw and what it was used
#' for. This page gives that order for each method.
#'
#' @section How many draws to give:
#' Draws that are left over do no harm. Too few are an error, after which [last_run()] has the steps
#' that were completed. A run with draws takes no random numbers from R, unless your own functions
#' do.
#'
#' The lecture's annealing and the Monte Carlo line search normally take their numbers straight from
#' R. So their run after `set.seed(1)` is the same as their run with the draws that
#' `set.seed(1); runif(n)` gives. That does not hold for the other methods, which normally use a
#' faster generator of their own.
#'
#' @section From a draw to a choice:
#' | To choose | A draw `u` gives |
#' | --- | --- |
#' | A number from `a` to `b` | `a + (b - a) * u` |
#' | One of `n` things, in their order | Number `1 + floor(n * u)` |
#' | Whether an event with probability `p` happens | Yes if `u < p` |
#'
#' A second choice from the same things is made among those that are left. If there is only one
#' thing to choose, no draw is used.
#'
#' Normal random numbers come in pairs, by Marsaglia's polar method. Two draws give the numbers `v`
#' and `w` between -1 and 1. This is repeated until `s = v^2 + w^2` is below 1. The first normal
#' number is then `v * sqrt(-2 * log(s) / s)`, and the second has `w` in place of `v`.
#'
#' @section Annealing, hill climbing and tabu search:
#' A step of [simulated_annealing()] first draws a neighbour. It then takes one more draw, and
#' accepts the neighbour if that draw is below the probability of acceptance. It takes this draw
#' even when the probability is 1.
#'
#' If you give `d`, `t0` and `a`, the neighbour is the lecture's. Each variable in turn takes a draw
#' `u` and moves by `d * (2 * u - 1)`. A variable whose `d` is 0 takes no draw.
#'
#' [hill_climbing()] and [tabu_search()] draw their neighbours in the same way, unless they try
#' every neighbour. Tabu search also breaks ties between the best neighbours at random: the `j`th of
#' them replaces its choice so far with probability `1 / j`. It then draws the tenure, if you gave a
#' range for that.
#'
#' | Neighbourhood | What is drawn |
#' | --- | --- |
#' | `"uniform"`, `"gaussian"` | Each variable's move. An integer moves by `floor(move + u)` |
#' | `"flip"` | The variable to flip |
#' | `"step"` | The variable, and then whether it goes up, with probability 1/2 |
#' | `"swap"`, `"insert"`, `"two_opt"` | One position, and then another |
#' | Your own function | One of the neighbours, if it returns several |
#'
#' A search without `x0` first draws its start. It takes one draw for each variable, and a
#' permutation is `order(u)` of those draws. If a run has to choose a setting such as `d` itself,
#' that takes further draws.
#'
#' @section Genetic algorithms:
#' The first step of [genetic_algorithm()] draws the members of the population that you did not
#' give, gene by gene. A permutation is drawn by shuffling: each position, from the last down to the
#' second, swaps with a position drawn from the first up to itself.
#'
#' Every later step draws in this order:
#'
#' 1. All the parents, two for each pair of children.
#' 2. For each pair, whether it is crossed, and if so the draws of the crossover.
#' 3. For each child, the draws of the mutation.
#' 4. With `replacement = "delete_n"`, a shuffle of the members, which begins with them ranked best
#'    first. The members that end up last are deleted.
#'
#' The [operators][genetic_operators] use their draws in the same way within a run and when you call
#' them on their own:
#'
#' | Operator | What is drawn |
#' | --- | --- |
#' | `"roulette"`, `"rank"` | A parent: the first member whose cumulative probability exceeds `u` |
#' | `"tournament"` | Each entrant. If `tournament_p < 1`, whether each wins, best first |
#' | `"one_point"`, `"k_point"` | Each cut, which comes after one of the genes 1 to `n - 1` |
#' | `"pmx"`, `"order"` | Two cuts, each of which comes after 0 to `n` genes |
#' | `"uniform"` crossover | For each gene, whether it is exchanged |
#' | `"blend"` | The shares, as described below |
#' | Every mutation | For each gene, whether it mutates; if so, the draws below come next |
#' | `"uniform"` mutation | The new value |
#' | `"gaussian"` | The standard deviation `(upper - lower) / 4 * 2^(-24 * u^2)`; a normal number |
#' | `"swap"`, `"insert"`, `"two_opt"` | The other position |
#'
#' In a blend, a child's gene is `own + s * (other - own)`, where `own` and `other` are the genes of
#' its two parents. The *share* `s` lies between -0.5 and 1.5. The first draw decides, with
#' probability 1/2, whether one share serves all the genes. The second draw gives that share, and is
#' taken in either case. If the genes have their own shares, one draw for each gene follows.
#'
#' @section The Monte Carlo line search:
#' With `search = "monte_carlo"`, [steepest_descent()], [conjugate_gradient()], [line_search()] and
#' [interval_search()] choose `samples` of the `g` grid points by Floyd's sampling. For each `m`
#' from `g - samples + 1` to `g`, a draw chooses one of the first `m` grid points. If that point has
#' been tried already, point `m` is tried instead.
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
