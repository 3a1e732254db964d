# Exercises on the knapsack problem.

knapsack_topic <- function() {
  list(
    title = "The knapsack problem",
    forms = list(
      dynamic = function() draw_knapsack("dynamic", 4, 1:6, 6:9),
      branch_and_bound = function() draw_knapsack("branch_and_bound", pick(3:4), 2:8, 7:14),
      greedy = function() {
        draw_knapsack(paste0("greedy_", pick(c("ratio", "lightest", "heaviest"))), 5, 1:9, 10:18)
      },
      relaxation = function() draw_knapsack("relaxation", 5, 1:9, 8:18)
    ),
    question = knapsack_question, asked = optimum_blanks
  )
}

knapsack_question <- function(data, solver) {
  greedy <- function(order) {
    c("Pack it greedily: go through all the items", order, "and take each one that still fits.")
  }
  task <- switch(data$method,
    dynamic = c(
      "Find the most valuable packing by dynamic programming. Fill the table of the best value for",
      "each capacity and the first $j$ items, and trace the packing back."
    ),
    branch_and_bound = c(
      "Find the most valuable packing by branch and bound. Decide the items in their order, depth",
      "first, and try taking an item before leaving it. A node's bound is the value of its",
      "relaxation, in which undecided items may be split. The items that a node has taken count as",
      "a packing. Prune a node whose bound does not exceed the best packing so far."
    ),
    relaxation = "Solve the relaxation, in which any share of an item may be taken.",
    greedy_ratio = greedy("by falling value per weight,"),
    greedy_lightest = greedy("from the lightest to the heaviest,"),
    greedy_heaviest = greedy("from the heaviest to the lightest,")
  )
  c(
    say("A knapsack holds a weight of at most $#$. There is one of each item:", data$capacity),
    say_table(working_table(
      item = seq_along(data$values), value = data$values, weight = data$weights
    )),
    say_joined(c(task, "Give the value, and for each item the share $x_i$ that is taken."))
  )
}

# No two items tie by weight or by value per weight, and no two packings tie for the best.
draw_knapsack <- function(method, size, weights, capacities) {
  weights <- pick(weights, size, FALSE) + 0
  values <- pick(2:20, size) + 0
  capacity <- pick(capacities) + 0
  subsets <- all_subsets(size)
  worth <- (subsets %*% values)[subsets %*% weights <= capacity]
  tied <- anyDuplicated(values / weights) || sum(worth == max(worth)) > 1
  if (tied || max(weights) > capacity || sum(weights) <= capacity + 2) return(NULL)
  data <- list(values = values, weights = weights, capacity = capacity, method = method)
  run <- do.call("knapsack", data)
  x <- as_fractions(unname(run$x_opt))
  trivial <- sum(x > 0) < 2 || (method == "relaxation" && all(x == round(x)))
  if (trivial || (method == "branch_and_bound" && !(run$iterations %in% 7:11))) return(NULL)
  variant("knapsack", data, x = x, f = as_fractions(run$f_opt))
}
