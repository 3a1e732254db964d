#' The knapsack problem
#'
#' Chooses the items of greatest total value whose total weight is at most `capacity`. A choice of
#' items is called a *packing*. The default method is exact, and suits large problems. The others
#' are the methods of the course, and record their steps.
#'
#' @section Methods:
#' | `method` | What it does | A row of `steps` is |
#' | --- | --- | --- |
#' | `"auto"` | Solves the problem exactly; see below | An item that joins the core |
#' | `"greedy_heaviest"` | Takes each item that fits, heaviest first | An item |
#' | `"greedy_lightest"` | The same, lightest first | An item |
#' | `"greedy_ratio"` | The same, best value per weight first | An item |
#' | `"relaxation"` | Lets one item be split, which gives a bound | An item, up to the split one |
#' | `"enumeration"` | Tries every subset | A subset |
#' | `"recursion"` | Solves it with and without the last item | A call that returns |
#' | `"dynamic"` | Fills in a table by dynamic programming | A step back through the table |
#' | `"branch_and_bound"` | Searches a tree of decisions | A node, with its `parent` |
#'
#' The greedy methods need not find the best packing, so their status is `stopped`. `"enumeration"`
#' and `"recursion"` take at most 30 items.
#'
#' The table of `"dynamic"` has a row for each capacity, in steps of the weights' last decimal
#' place. So the weights must have few decimals. A table that would need over 1 GB is refused.
#'
#' `"auto"` is an *expanding core* method. It starts from the greedy packing by value per weight.
#' The core is the set of items whose choice it reconsiders, and grows outwards from the first item
#' that did not fit. The method keeps only those partial packings that no bound rules out, so its
#' memory does not depend on `capacity`.
#'
#' It keeps at most four million partial packings. That can be too few if values are nearly
#' proportional to weights, and both have many digits. The status is then `stalled`, and the result
#' has the best packing found and a `bound`.
#'
#' @section Accuracy:
#' Weights are never cut to whole numbers. Those with up to nine decimals are added exactly, so 0.1
#' and 0.2 fit into 0.3. The total of other weights may pass `capacity`, but only by rounding error.
#'
#' If the values have more than nine decimals, the packing is optimal to a relative 1e-13. On the
#' hardest problems that becomes 1e-9, and the message then says so.
#'
#' @section Several copies of an item:
#' With `counts`, the copies of each item are grouped into *pieces*, each of which is taken or left
#' as a whole. `"auto"` decides most copies at once, and groups the rest into pieces of 1, 2, 4 and
#' so on. So large counts cost it little time. For the other methods, each copy is a piece. The
#' `steps`, the `table` and the pictures of the steps refer to the pieces.
#'
#' @section Several capacities:
#' Several capacities have one of two meanings, depending on `weights`.
#'
#' * **Resources.** Each item has a weight for each capacity, such as its mass and its volume, and
#'   the packing must keep within them all. Give `weights` as a matrix with a row for each item and
#'   a column for each capacity. Its transpose is understood too, so a square matrix needs names.
#'   For a table of items, name the capacities after its columns, as in
#'   `knapsack(items, c(kg = 10, litres = 25))`.
#' * **Bags.** If each item has one weight, the capacities are those of several bags, and a chosen
#'   item goes into one of them. If you only want to compare capacities, make a call for each.
#'
#' Both problems are far harder, and only `method = "auto"` takes them. It passes them to
#' [solve_milp()], unless a simple bound already proves a packing optimal. The result has a single
#' step, which is the whole packing.
#'
#' A proof can take too long with hundreds of items, or with many bags that each hold only a few.
#' Set `control$max_time` to get the best packing so far, with a `bound`.
#'
#' @param values The value of each item. Its names, or else those of `weights`, name the items. It
#'   may instead be a [table][optimlab_tables] of the items, as in `knapsack(items, capacity = 10)`.
#' @inheritParams depth_first_search
#' @param weights The weight of each item, which must not be negative. For several resources, a
#'   matrix.
#' @param capacity The most that the chosen items may weigh. Give one number, or see Several
#'   capacities.
#' @param counts How many copies there are of each item: one number for all, or one for each. `Inf`
#'   means no limit. The default is 1, or a table's column `count`.
#' @param method The name of the method; see Methods.
#' @param ... Must be empty.
#' @param node_order For branch and bound, which node comes next. `"depth_first"` takes the newest,
#'   and tries taking an item before leaving it. `"best_first"` takes the one with the best bound.
#' @param bound For branch and bound, how to bound what a node can still gain. `"fractional"` uses
#'   the relaxation, and `"simple"` adds the values of all the undecided items. `"none"` searches
#'   the whole tree, and takes at most 30 items.
#' @param branch For branch and bound, which item a node decides. `"in_order"` takes the items as
#'   they are given, and `"fractional"` takes the item that the node's relaxation splits.
#' @param trace Whether to record the steps. `NULL` records them if the input is small; see
#'   [optimlab_traced].
#' @param control A named list with any of `max_time`, `history`, `progress` and `steps`; see
#'   [optimlab_control()].
#' @return A [result with steps][optimlab_traced]. `x_opt` says how many copies of each item are
#'   taken. In the relaxation, one of these numbers may be a fraction. The result also has:
#'   * `items`: the positions of the items that are taken.
#'   * `weight`: their total weight, for each capacity.
#'   * `pieces`, with `counts` and one capacity: a data frame with each piece's `item` and number of
#'     `copies`.
#'   * `packing`, for several bags: a matrix of how many copies of each item are in each bag.
#'   * `bound`, for `"auto"`: a value that no packing exceeds.
#'   * `table`, for `"dynamic"`: the best value for each capacity (the rows) from the first 0, 1, 2,
#'     ... items (the columns). By default it is kept if it has at most a million cells.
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
    raw$fields$table <- structure(raw$extras$table, dimnames = list(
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
