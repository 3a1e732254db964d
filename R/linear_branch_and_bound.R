#' Branch and bound, node by node
#'
#' @description
#' Solves an integer program as it is done by hand, and returns the search tree. It uses no cuts and
#' no heuristics, so use [solve_milp()] for larger problems.
#'
#' Each node solves its linear relaxation. The node is pruned if the relaxation is infeasible, if
#' its solution is whole, or if its value is no better than the *incumbent*, the best whole solution
#' so far. Otherwise the node is split in two on the first integer variable that has a fractional
#' value.
#'
#' @inheritParams solve_milp
#' @param node_order Which unsolved node comes next: the newest (`"depth_first"`), the oldest
#'   (`"breadth_first"`), or the one whose parent has the best bound (`"best_first"`).
#' @param first_child Which of two children is solved first: the one that rounds the variable
#'   `"up"`, or the one that rounds it `"down"`.
#' @param K The greatest number of nodes to solve, up to a million. The tree keeps a point for each
#'   node, so `K` times the number of variables may be at most 25 million.
#' @param control A named list with any of `max_time`, `target`, `history`, `progress` and
#'   `callback`; see [optimlab_control()].
#' @return An [optimlab_result] like that of [solve_milp()]. It also has `tree`, a data frame with a
#'   row for each node and these columns:
#'   * `node`, `parent`, `depth`: the node's place in the tree. Nodes are numbered as they are made,
#'     and the root is 0.
#'   * `branch`: the bound on a variable that the node adds.
#'   * `visit`: the node's place in the order of solving.
#'   * `bound`, `x`: the optimal value of its relaxation, and the optimal point. `x` is a matrix.
#'   * `incumbent`: the best value known after the visit.
#'   * `outcome`: `"branched"`, or the reason for pruning the node. That is `"infeasibility"`,
#'     `"optimality"` (its point is whole) or `"dominance"` (its bound is no better than the
#'     incumbent). It can also be `"unbounded"`, or `"open"` if a limit ended the search first.
#' @inherit transportation_model references
#' @seealso [plot.lp_model()] draws the tree.
#' @export
#' @examples
#' model <- lp_model(rbind(c(1, 1), c(5, 9)), c(6, 45), c(5, 8), integer = TRUE)
#' search <- branch_and_bound(model, first_child = "down")
#' search$tree
#' plot(search)
#' plot(search, type = "region")
branch_and_bound <- function(model, ..., node_order = "depth_first", first_child = "up", K = 10000,
                             control = list()) {
  model <- lp_from_arguments(model, list(...), branch_and_bound)
  problem <- lp_problem(model, check_count(K, "K", 0, 1e6), control, c(lp_options, "target"))
  most_nodes <- floor(25e6 / length(problem$model$cost))
  if (missing(K)) problem$K <- min(K, most_nodes)
  if (problem$K > most_nodes) abort_expected("K", paste("at most", most_nodes, "for this model"), K)
  orders <- c("depth_first", "breadth_first", "best_first")
  problem$order <- check_choice(node_order, "node_order", orders)
  problem$up_first <- check_choice(first_child, "first_child", c("up", "down")) == "up"
  milp_run(problem, cpp_branch_and_bound, "branch and bound", function(raw) {
    list(tree = milp_tree(raw$tree, problem$model))
  })
}

milp_tree <- function(raw, model) {
  variables <- variable_names(model$cost)
  unless_negative <- function(values) as.integer(replace(values, values < 0, NA))
  branch <- paste(
    variables[pmax(raw$column, 0) + 1], ifelse(raw$is_upper == 1, "<=", ">="), raw$limit
  )
  tree <- data.frame(
    node = seq_along(raw$parent) - 1L, parent = unless_negative(raw$parent),
    depth = as.integer(raw$depth),
    branch = replace(branch, raw$parent < 0, ""), visit = unless_negative(raw$visit) + 1L,
    bound = replace(raw$bound, is.nan(raw$bound), NA),
    incumbent = replace(raw$incumbent, is.nan(raw$incumbent), NA),
    outcome = raw$fate
  )
  tree$x <- matrix(raw$x, ncol = length(variables), dimnames = list(NULL, variables))
  tree
}
