#' The knapsack problem
#'
#' Chooses the items of greatest total value whose total weight is at most `capacity`.
#'
#' | `method` | What it does | Its `steps` |
#' | --- | --- | --- |
#' | `"auto"` | Exact, by an expanding core; see below | Each item that joins the core |
#' | `"greedy_heaviest"`, `"greedy_lightest"`, `"greedy_ratio"` | Takes what fits | Each item |
#' | `"relaxation"` | Lets one item be split, which gives a bound | Each item up to that one |
#' | `"enumeration"` | Tries every subset of up to 30 items | Each subset |
#' | `"recursion"` | The best with and without the last of up to 30 items | Each call's return |
#' | `"dynamic"` | Fills a table of capacities by items | The traceback |
#' | `"branch_and_bound"` | Searches a tree of decisions | Each node, with its `parent` |
#'
#' The greedy rules go by falling weight, rising weight, or falling value per weight. They prove
#' nothing, so their status is `stopped`.
#'
#' `"auto"` starts from the greedy packing and reconsiders the items nearest to where it stops,
#' keeping only the packings that no bound rules out. Its memory does not depend on `capacity`.
#' When values follow weights closely and both have many digits, it can need more than its limit of
#' four million packings, and then reports `stalled` with the best packing and a `bound`.
#'
#' Weights are never truncated. Those with up to nine decimals are added exactly, so 0.1 and 0.2
#' fit into 0.3; others may pass `capacity` by rounding error alone. Values with more than nine
#' decimals are optimised to a relative 1e-13, or on the hardest problems to 1e-9, which the message
#' then says. `"dynamic"` needs decimal weights, has a row for each unit of their last digit, and
#' refuses to use more than 1 GB.
#'
#' @section Several copies:
#' With `counts`, the methods work on `pieces`, each some copies of an item that are taken or left
#' together. `"auto"` settles most copies at once and bundles the rest by 1, 2, 4 and so on, so
#' large counts cost little. For the other methods each copy is a piece. The `steps`, the `table`
#' and the pictures of the working are those of the pieces.
#'
#' @section Several capacities:
#' * **Resources.** If `weights` is a matrix with a row for each item and a column for each
#'   capacity, the items must keep within them all, as with weight and volume. It may lie the other
#'   way round, so a square one needs names. For a table of items, name the capacities after its
#'   columns: `knapsack(items, c(kg = 10, litres = 25))`.
#' * **Bags.** If each item has one weight, the capacities are those of several bags, and an item
#'   goes into one of them. To compare capacities instead, make a call for each.
#'
#' Both are far harder problems, which go to [solve_milp()] unless a bound settles them. Their one
#' step is the whole packing. With hundreds of items, or many bags that each hold only a few, a
#' proof can be out of reach. Set `control$max_time`, and the best packing so far comes with a
#' `bound`.
#'
#' @param values The value of each item. Its names, or else those of `weights`, name the items. Or
#'   a [table][optimlab_tables] of the items, as in `knapsack(items, capacity = 10)`.
#' @inheritParams depth_first_search
#' @param weights The weight of each item, zero or more, or a matrix of several for each.
#' @param capacity The most that the chosen items may weigh: one number, or several; see below.
#' @param counts How many copies there are of each item, or of all; `Inf` for no limit. By default
#'   one, or what a table's column `count` says.
#' @param method See the table.
#' @param ... Must be empty.
#' @param node_order For branch and bound: `"depth_first"`, taking the item first, or
#'   `"best_first"`.
#' @param bound For branch and bound: `"fractional"`, the relaxation; `"simple"`, the value of
#'   all the undecided items; or `"none"`, for the whole tree of up to 30 items.
#' @param branch For branch and bound: `"in_order"` decides the items as they are given, and
#'   `"fractional"` decides the item that the node's relaxation splits.
#' @param trace Whether to record the steps. `NULL` means on small inputs; see [optimlab_traced].
#' @param control A named list of `max_time`, `history`, `progress` and `steps`; see
#'   [optimlab_control()].
#' @return A [result with steps][optimlab_traced]. `x_opt` is how many of each item are taken,
#'   except that the relaxation has a share of one item. There are also:
#'   * `items`, the positions of those taken, and `weight`, their total for each capacity.
#'   * With `counts` and one capacity: `pieces`, a data frame of each one's `item` and `copies`.
#'   * For several bags: `packing`, a matrix of how many of each item are in each bag.
#'   * For `"auto"`: `bound`, which no packing exceeds.
#'   * For `"dynamic"`: `table`, with a row for each capacity and a column for each number of
#'     items. By default it is kept if it has at most a million cells.
#' @references D. Kaszyński, optimisation lectures, SGH Warsaw School of Economics.
#'
#'   P. Baumann, summary of an optimisation course, HSLU.
#' @export
#' @examples
#' knapsack(c(map = 4, tent = 10, stove = 7), c(0.5, 3, 2.5), 5.5)
#'
#' knapsack(c(4, 10, 7), c(2, 3, 2.5), 10, counts = c(Inf, 2, 1))
#' knapsack(c(4, 10, 7), cbind(kg = c(1, 3, 2), litres = c(1, 9, 8)), c(kg = 5, litres = 12))
#' knapsack(c(4, 10, 7), c(2, 3, 2.5), c(mine = 4, yours = 3))$packing
#'
#' filled <- knapsack(c(5, 6, 3), c(4, 5, 2), 9, method = "dynamic")
#' filled$table
#' plot(filled)
#'
#' tree <- knapsack(c(45, 48, 35), c(5, 8, 3), 10, method = "branch_and_bound", bound = "simple")
#' tree$steps
#' plot(tree)
knapsack <- function(values, weights, capacity, method = "auto", ..., node_order = "depth_first",
                     bound = "fractional", branch = "in_order", trace = NULL, control = list(),
                     columns = NULL, counts = NULL) {
  started <- clock()
  refuse_dots(...)
  items <- knapsack_read(values, weights, capacity, counts, columns)
  method <- check_choice(method, "method", names(knapsack_titles))
  given <- !c(node_order = missing(node_order), bound = missing(bound), branch = missing(branch))
  if (any(given) && method != "branch_and_bound") {
    arg <- names(which(given))[[1]]
    abort(arg, "`", arg, "` applies only to `method = \"branch_and_bound\"`.")
  }
  if (length(items$capacity) > 1) {
    return(knapsack_of_several(items, method, traced_settings(started, trace, control, FALSE)))
  }
  sack <- if (is.null(items$counts)) items else knapsack_in_pieces(items, method)
  count <- length(sack$values)
  problem <- c(
    sack, list(method = method, maximize = TRUE), knapsack_tree_options(node_order, bound, branch),
    traced_settings(started, trace, control, count <= 50)
  )
  if (count > 30 && (method %in% c("enumeration", "recursion") || problem$whole_tree)) {
    abort(
      "method", "Trying every subset doubles the work with each item, so it takes at most 30, ",
      "not ", count, ".\nUse `method = \"auto\"`."
    )
  }
  problem$capacity <- knapsack_useful_room(sack$capacity, sack$weights)
  if (method == "dynamic") problem <- c(problem, knapsack_plan_table(problem, trace))
  traced_run(problem, cpp_knapsack, knapsack_titles[[method]], "optimlab_knapsack", function(raw) {
    raw <- knapsack_explain(raw, problem, sack)
    if (is.null(items$counts)) raw else knapsack_join_pieces(raw, items, sack$pieces)
  })
}

# Room far beyond the total weight changes nothing, and would cost digits and rows.
knapsack_useful_room <- function(capacity, weights) min(capacity, max(2 * sum(weights), 100))

knapsack_titles <- c(
  auto = "knapsack by expanding core",
  greedy_heaviest = "greedy knapsack, heaviest first",
  greedy_lightest = "greedy knapsack, lightest first",
  greedy_ratio = "greedy knapsack, by value per weight",
  relaxation = "LP relaxation of the knapsack",
  enumeration = "knapsack by enumeration",
  recursion = "knapsack by recursion",
  dynamic = "knapsack by dynamic programming",
  branch_and_bound = "knapsack by branch and bound"
)

knapsack_tree_options <- function(node_order, bound, branch) {
  check_choice(node_order, "node_order", c("depth_first", "best_first"))
  check_choice(bound, "bound", c("fractional", "simple", "none"))
  check_choice(branch, "branch", c("in_order", "fractional"))
  if (bound == "none" && branch == "fractional") {
    abort("branch", "`branch` must be \"in_order\" for the whole tree of `bound = \"none\"`.")
  }
  list(
    best_first = node_order == "best_first", fractional_bound = bound == "fractional",
    branch_on_fraction = branch == "fractional", whole_tree = bound == "none"
  )
}

# The method itself needs one column of numbers and a bit for each cell.
knapsack_plan_table <- function(problem, trace) {
  plan <- cpp_knapsack_rows(problem)
  instead <- "\nUse `method = \"auto\"`, which needs no table."
  if (!plan$decimal && problem$capacity < 1e9) {
    abort("weights", "A table needs `weights` with at most nine decimals.", instead)
  }
  columns <- length(problem$values) + 1
  cells <- plan$rows * columns
  plan$keep_table <- if (is.null(trace)) cells <= 1e6 else trace
  bytes <- 8 * plan$rows + cells / 8 + 8 * cells * plan$keep_table
  if (bytes > 1e9) {
    abort(
      "method", "A table of ", counted(plan$rows, "row"), " and ", counted(columns, "column"),
      " would need ", signif(bytes / 1e9, 3), " GB, and the limit is 1 GB.", instead
    )
  }
  plan
}

knapsack_explain <- function(raw, problem, sack) {
  labels <- names(sack$values)
  names(raw$x_opt) <- labels
  raw$f_opt <- sum(sack$values * raw$x_opt)
  raw$fields <- list(items = which(raw$x_opt > 0), weight = sum(sack$weights * raw$x_opt))
  if (problem$method == "auto") raw$fields$bound <- raw$f_opt + raw$extras$gap
  if (!is.null(raw$extras$table)) {
    raw$fields$table <- matrix(raw$extras$table, problem$rows, dimnames = list(
      capacity = graph_label_text((seq_len(problem$rows) - 1) / problem$per_weight),
      items = 0:length(sack$values)
    ))
  }
  if (problem$method == "enumeration") {
    raw$steps$items <- vapply(raw$lists(), function(items) {
      paste(if (is.null(labels)) items else labels[items], collapse = ", ")
    }, "")
  }
  if (problem$method == "branch_and_bound") raw$steps$take <- raw$steps$take == 1
  raw$input <- c(sack, problem["fractional_bound"])
  raw
}

knapsack_facts <- function(result, digits) {
  number <- function(x) format(x, digits = digits)
  sack <- attr(result, "input")
  capacity <- sack$capacity
  loads <- paste(vapply(result$weight, number, ""), "of", vapply(capacity, number, ""))
  if (length(capacity) > 1 && !is.null(names(capacity))) loads <- paste(names(capacity), loads)
  c(
    f_opt = number(result$f_opt),
    bound = if (isTRUE(result[["bound"]] > result$f_opt)) number(result$bound),
    items = item_listing(result$x_opt), weight = traced_listing(loads),
    if (!is.null(result[["packing"]])) bag_facts(result$packing, sack),
    input = sack[["column_report"]]
  )
}

bag_facts <- function(packing, sack, most = 12) {
  shown <- seq_len(min(ncol(packing), most))
  contents <- vapply(shown, function(bag) bag_listing(packing, bag), "")
  c(
    stats::setNames(contents, bag_labels(sack)[shown]),
    "other bags" = if (ncol(packing) > most) paste(ncol(packing) - most, "more, in `packing`")
  )
}

bag_listing <- function(packing, bag) {
  item_listing(stats::setNames(packing[, bag], rownames(packing)))
}

# The items of which some are `taken`, by name or else by position.
item_listing <- function(taken) {
  items <- utils::head(which(taken > 0), 12)
  share <- taken[items]
  copies <- ifelse(share == round(share), graph_label_text(round(share)), signif(share, 6))
  labels <- paste0(
    if (is.null(names(items))) items else names(items),
    ifelse(share < 1, paste0(" (", signif(share, 3), " of it)"), ""),
    ifelse(share > 1, paste0(" (", copies, " times)"), "")
  )
  traced_listing(labels, count = sum(taken > 0, na.rm = TRUE))
}
