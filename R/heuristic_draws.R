# The draws of the searches that can be followed by hand, and their working; see ?optimlab_draws.

# NULL without given draws. Else `uniform(n)` draws the start, and taken() has what it drew.
search_draws <- function(control) {
  given <- given_draws(check_control(control)$draws)
  if (is.null(given)) return(NULL)
  taken <- numeric()
  uniform <- function(n) {
    taken <<- c(taken, given(n))
    utils::tail(taken, n)
  }
  list(given = given, uniform = uniform, taken = function() taken)
}

start_draws <- function(problem) {
  if (!is.null(problem$by_hand)) list(start_draws = problem$by_hand$taken())
}

# What C++ notes as draw_<name>. A question has the outcome yes or no.
draw_uses <- c(
  value = "the value of a variable or gene", shuffle = "the position to swap with",
  entrant = "a member for the tournament", wins = "does the best entrant left win?",
  spin = "a parent from the wheel", crosses = "is the pair crossed?",
  cut = "the gene to cut after", exchanges = "is the gene exchanged?",
  on_line = "does one share serve all genes?", share = "the share of the blend",
  mutates = "does the gene mutate?", size = "the size of the move", normal = "a normal number",
  other = "the other position", move = "the move of a variable",
  scale = "how much to shorten the move", rounding = "the move as a whole number",
  neighbour = "one of your neighbours", variable = "the variable or position",
  up = "does it go up?", leaps = "does the move leap?", accepts = "is the candidate accepted?",
  tie = "does the neighbour that ties take over?", tenure = "the tenure"
)

# NULL, or the given draws that step k used, in order.
draws_table <- function(working, k) {
  notes <- noted(working, k)
  rows <- notes[intersect(paste0("draw_", names(draw_uses)), names(notes))]
  if (length(rows) == 0) return(NULL)
  use <- rep(draw_uses[sub("draw_", "", names(rows))], vapply(rows, nrow, 0))
  rows <- do.call(rbind, rows)
  outcome <- as.list(rows[, 3])
  asks <- endsWith(use, "?")
  outcome[asks] <- ifelse(rows[asks, 3] == 1, "yes", "no")
  at <- order(rows[, 1])
  working_table(
    draw = rows[at, 1] + length(working$start_draws), u = rows[at, 2], decides = use[at],
    outcome = outcome[at]
  )
}

with_draws_told <- function(working, guide) {
  explain <- guide$explain
  lecture <- working$kind == "annealing" && is.null(working$start_draws)
  guide$explain <- function(k) {
    step <- explain(k)
    table <- draws_table(working, k)
    step$lines <- c(
      if (k == 0 && length(working$start_draws) > 0) {
        say("The start is made from the draws $#$.", working$start_draws)
      },
      if (lecture && !is.null(table)) say("A draw $u$ moves a variable by $d \\, (2 u - 1)$."),
      say_table(table, most = 100), step$lines
    )
    step$values$draws <- table
    step
  }
  guide
}
