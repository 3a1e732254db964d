# What colour means, in every picture.

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
# `best_colour` is kept for the current step and the answer. In shades, darker is always lower.
run_colours <- c("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "black")
best_colour <- "#D55E00"
backdrop_colour <- "grey55"

diagram_colours <- c(
  chosen = "#0072B2", chosen_fill = "#CCE3F0", latest = best_colour, latest_fill = "#F7DFCC",
  best_fill = "#EDB48A", plain = "grey65", plain_fill = "white", lowest = "#A9C4D4"
)

# A method has its colour in every figure. The patterns are tried in order.
method_colours <- c(
  "steepest|tabu|swarm" = "#E69F00", "Broyden|hill climbing|Nelder" = "#56B4E9",
  "Newton|evolution|CMA" = "#009E73", "annealing" = "#CC79A7", "." = "#0072B2"
)

# A colour for each run: its method's, unless that is `taken` or an earlier run has it.
colours_of <- function(runs, taken = character()) {
  own <- vapply(runs, function(run) {
    method_colours[vapply(names(method_colours), grepl, NA, run$method)][[1]]
  }, "")
  repeated <- duplicated(c(taken, own))[length(taken) + seq_along(own)]
  spare <- c(setdiff(run_colours[c(7, 3:5, 2, 1, 6)], c(taken, own)), run_colours)
  unname(replace(own, repeated, rep_len(spare, sum(repeated))))
}
