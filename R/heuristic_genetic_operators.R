#' The operators of a genetic algorithm
#'
#' These functions do the selection, crossover and mutation of [genetic_algorithm()], one stage at a
#' time. Call them to see what an operator does, or use them in operators of your own.
#'
#' @section Selection:
#' * `"tournament"` draws `tournament_size` members. It takes the best of them with probability
#'   `tournament_p`. Failing that, it takes the second best with the same probability, and so on.
#' * `"rank"` chooses with probabilities in proportion to rank. The worst member has the weight 1,
#'   the next 2, and so on.
#' * `"roulette"` chooses with probabilities in proportion to how much fitter a member is than the
#'   worst. So fitness may be negative, or the same for all.
#'
#' @section Crossover:
#' * `"one_point"` cuts both parents at one place, and exchanges the genes after it.
#' * `"k_point"` cuts them at several places, and exchanges every second piece.
#' * `"uniform"` exchanges each gene with probability 1/2.
#' * `"blend"` is for numbers. It draws each gene from the interval between the parents' values,
#'   widened by half its length on each side.
#' * `"pmx"` (partially mapped crossover) and `"order"` are for permutations. Both copy the genes
#'   between two cuts from one parent, and take the rest from the other. `"pmx"` keeps those in
#'   their positions as far as it can, and `"order"` keeps their order.
#'
#' @section Mutation:
#' | Genes | `method` | What happens to a gene that mutates |
#' | --- | --- | --- |
#' | Numbers | `"gaussian"` | It takes a normally distributed step, whose scale varies widely |
#' | Numbers | `"uniform"` | It gets a new random value between its bounds |
#' | Bits | `"flip"` | 0 becomes 1, and 1 becomes 0 |
#' | Permutation | `"swap"` | It changes places with another gene, chosen at random |
#' | Permutation | `"insert"` | It moves to the place of such a gene |
#' | Permutation | `"two_opt"` | The stretch from it to such a gene is reversed |
#'
#' @param fitness A number for each member. Higher is better, and `NA` is worst.
#' @param n The number of parents to choose.
#' @param method The name of the operator; see the sections below.
#' @param tournament_size,tournament_p The number of members in a tournament, and the probability
#'   that the best of them wins. These are the lecture's k and p.
#' @param first,second The genes of the two parents. For `"pmx"` and `"order"`, both must hold the
#'   same numbers, each once.
#' @param cuts The positions of the genes after which to cut. By default they are drawn at random.
#' @param crossover_points How many cuts `"k_point"` draws.
#' @param x The genes to mutate.
#' @param mutation_rate The probability that a gene mutates.
#' @param lower,upper The bounds of the genes, which `"gaussian"` and `"uniform"` mutation need.
#' @param control A named list. Its only option is `draws`, your own random numbers for working by
#'   hand; see [optimlab_draws].
#' @return `genetic_selection()` gives the positions of the chosen parents in `fitness`.
#'   `genetic_crossover()` gives a matrix with a child in each row. `genetic_mutation()` gives the
#'   new genes.
#' @inherit hill_climbing references
#' @name genetic_operators
#' @seealso [gray_encode()]
#' @examples
#' genetic_crossover(c(8, 4, 7, 3, 6, 2, 5, 1, 9, 0), 0:9, "pmx", cuts = c(3, 8))
#' table(genetic_selection(c(1, 5, 2), 1000, "rank"))
#' genetic_mutation(rep(0, 10), "flip", mutation_rate = 0.3)
NULL

#' @rdname genetic_operators
#' @export
genetic_selection <- function(fitness, n = length(fitness), method = "tournament",
                              tournament_size = 2, tournament_p = 1, control = list()) {
  fitness <- check_point(fitness, "fitness", finite = FALSE)
  settings <- selection_settings(
    check_operator_name(method), "method", tournament_size, tournament_p
  )
  n <- check_count(n, "n", 0, 1e7)
  cpp_genetic_selection(-fitness, n, settings, operator_draws(control)) + 1L
}

#' @rdname genetic_operators
#' @export
genetic_crossover <- function(first, second, method = "one_point", cuts = NULL,
                              crossover_points = 2, control = list()) {
  first <- check_point(first, "first")
  second <- check_point(second, "second")
  n <- length(first)
  if (length(second) != n) {
    abort_expected("second", paste(counted(n, "gene"), "like `first`"), second)
  }
  ordered <- check_operator_name(method) %in% c("pmx", "order")
  parents <- cbind(first, second)
  if (ordered) {
    if (anyDuplicated(first) || !setequal(first, second)) {
      abort("second", "`first` and `second` must hold the same distinct numbers.")
    }
    parents[] <- match(parents, first)
  }
  genes <- search_space(if (ordered) "permutation" else "real", NULL, NULL, n, parents[, 1], TRUE)
  settings <- crossover_settings(method, "method", crossover_points, genes)
  if (!is.null(cuts)) {
    cuts <- sort(check_point(cuts, "cuts"))
    count <- switch(method, one_point = 1, k_point = length(cuts), pmx = , order = 2, 0)
    if (length(cuts) != count || !all(cuts %in% 0:n) || anyDuplicated(cuts)) {
      abort_expected("cuts", paste(counted(count, "distinct whole number"), "from 0 to", n), cuts)
    }
  }
  children <- t(cpp_genetic_crossover(parents, genes, settings, cuts, operator_draws(control)))
  if (ordered) children[] <- first[children]
  colnames(children) <- names(first)
  children
}

#' @rdname genetic_operators
#' @export
genetic_mutation <- function(x, method = "flip", mutation_rate = 1 / length(x), lower = NULL,
                             upper = NULL, control = list()) {
  x <- check_point(x, "x")
  kinds <- c(
    flip = "binary", gaussian = "real", uniform = "real", swap = "permutation",
    insert = "permutation", two_opt = "permutation"
  )
  kind <- kinds[[check_choice(method, "method", names(kinds))]]
  genes <- search_space(kind, lower, upper, length(x), NULL)
  if (kind != "permutation") check_bounds(unname(genes$lower), genes$upper, x, "x")
  if (kind == "binary" && !space_holds(genes, cbind(x))) abort_expected("x", space_phrase(genes), x)
  settings <- mutation_settings(method, "method", mutation_rate, genes)
  x[] <- cpp_genetic_mutation(x, genes, settings, operator_draws(control))
  x
}

operator_draws <- function(control) given_draws(check_control(control, "draws")$draws)

check_operator_name <- function(method) {
  if (!is.character(method) || length(method) != 1) abort_expected("method", "a name", method)
  method
}

selection_settings <- function(method, arg, size, p) {
  if (!is.function(method)) {
    return(list(
      kind = check_choice(method, arg, c("tournament", "rank", "roulette")),
      size = check_count(size, "tournament_size", most = 1e6), p = check_share(p, "tournament_p")
    ))
  }
  list(user = function(request) {
    n <- request[[1]]
    chosen <- method(-request[-1], n)
    if (!is.numeric(chosen) || length(chosen) != n || !all(chosen %in% seq_along(request[-1]))) {
      abort(
        arg, "`", arg, "` must return ", n, " positions in `fitness`, but it returned ",
        describe(chosen), ".",
        kind = "objective"
      )
    }
    cbind(as.double(chosen))
  })
}

crossover_settings <- function(method, arg, points, genes) {
  if (is.function(method)) {
    return(list(user = function(pair) {
      rownames(pair) <- names(genes$lower)
      breed <- function(i, j) space_points(method(pair[, i], pair[, j]), genes, arg, 1:2)
      children <- breed(1, 2)
      if (ncol(children) == 2) children else cbind(children, breed(2, 1)[, 1])
    }))
  }
  cutting <- c("uniform", "one_point", "k_point")
  suitable <- switch(
    genes$kind, permutation = c("pmx", "order"), binary = cutting, c("blend", cutting)
  )
  method <- choice_or_first(method, arg, suitable)
  list(
    kind = method,
    points = if (method == "k_point") check_count(points, "crossover_points", most = 1e4) else 1
  )
}

mutation_settings <- function(method, arg, rate, genes) {
  if (is.function(method)) return(list(user = space_map(method, genes, arg)))
  suitable <- setdiff(moves_of_space[[if (genes$kind == "integer") "real" else genes$kind]], "step")
  if (is.null(rate)) rate <- min(0.5, 1 / genes$size / if (genes$kind == "permutation") 2 else 1)
  list(
    kind = choice_or_first(method, arg, suitable),
    rate = check_share(rate, "mutation_rate")
  )
}

#' Gray code
#'
#' `gray_encode()` writes whole numbers in Gray code, and `gray_decode()` reads them back. Gray code
#' is a binary code in which neighbouring numbers differ in exactly one bit. So in a genetic
#' algorithm, one mutation can always reach the next number.
#'
#'
#' @param x Whole numbers from 0 to `2^bits - 1`.
#' @param bits The length of the code, up to 52. By default the shortest that fits.
#' @param code The bits of one number, or a matrix with a number in each row.
#' @return `gray_encode()` gives a matrix with a row for each number, the most significant bit
#'   first. `gray_decode()` gives the numbers.
#' @export
#' @examples
#' gray_encode(0:7)
#' gray_decode(c(1, 1, 0))
gray_encode <- function(x, bits = NULL) {
  x <- check_point(x, "x")
  if (is.null(bits)) bits <- min(52, 1 + sum(max(x) >= 2^(1:52)))
  if (any(x < 0 | x != round(x) | x >= 2^check_count(bits, "bits", most = 52))) {
    abort_expected("x", paste0("whole numbers from 0 to 2^", bits, " - 1"), x)
  }
  t(cpp_gray_encode(x, bits))
}

#' @rdname gray_encode
#' @export
gray_decode <- function(code) {
  if (missing(code)) abort_missing("code")
  usable <- (is.numeric(code) || is.logical(code)) && length(dim(code)) < 3 && all(code %in% 0:1)
  if (!usable || !(ncol(rbind(code)) %in% 1:52)) {
    abort_expected("code", "1 to 52 bits (0 or 1)", code)
  }
  cpp_gray_decode(t(rbind(code)) + 0)
}
