# The working of the searches for a tour.

tour_walkthrough <- function(result) {
  working <- attr(result, "working")
  scenes <- function(view) tour_scenes(result, view)
  # The order of x_opt's names is that of the best tour, and says nothing of the others.
  plain <- replace(result, "x_opt", list(unname(result$x_opt)))
  if (!identical(working$kind, "tour")) {
    guide <- if (is.null(working)) {
      iterative_walkthrough(plain, NULL, NULL)
    } else {
      heuristic_walkthrough(plain)
    }
    return(replace(guide, c("scenes", "explain"), list(scenes, function(k) {
      step <- guide$explain(k)
      if (k == 0) step$lines <- c(tour_ends_lines(result), step$lines)
      step
    })))
  }
  explain <- function(notes, before, after, k) {
    explain_tour(result, working, notes, before, after, k)
  }
  guide <- iterative_walkthrough(plain, explain, scenes)
  replace(guide, "explain", list(function(k) {
    step <- guide$explain(k)
    if (k > 0) return(step)
    stops <- traced_listing(city_labels(result)[result$x_hist[1, ]], most = 20)
    first <- say("The first tour is #, of length $#$.", stops, result$f_hist[[1]])
    replace(step, "lines", list(c(tour_ends_lines(result), first)))
  }))
}

city_labels <- function(result) {
  labels <- attr(result, "map")$labels
  if (is.null(labels)) as.character(seq_along(result$x_opt)) else labels
}

edge_table <- function(result, rows, ...) {
  if (is.null(rows)) return(NULL)
  labels <- city_labels(result)
  working_table(..., from = labels[rows[, 1]], to = labels[rows[, 2]], length = rows[, 3])
}

explain_tour <- function(result, working, notes, before, after, k) {
  changes <- rbind(
    edge_table(result, notes$removed, edge = "taken out"),
    edge_table(result, notes$added, edge = "put in")
  )
  bans <- edge_table(result, notes$tabu_edges)
  if (!is.null(bans)) names(bans)[[3]] <- "until step"
  count <- NROW(notes$removed)
  lines <- c(
    if (!is.null(bans)) {
      c(
        say("These edges are tabu, and may come back only for a record:"), say_table(bans, most = 8)
      )
    },
    if (count == 0 && identical(working[["rule"]], "hill_climbing")) {
      say("No move between near cities shortens the tour.")
    } else {
      tour_rule_lines(result, working, notes)
    },
    say_table(
      changes, c(utils::head(seq_len(count), 5), count + utils::head(seq_len(count), 5)), 10
    ),
    if (count == 0) {
      say("The tour stays, at the length $#$.", after$f)
    } else {
      say(
        "Length: $# - @ + @ = #$.", before$f, sum(notes$removed[, 3]), sum(notes$added[, 3]),
        after$f
      )
    }
  )
  list(
    lines = lines,
    values = list(changes = if (is.null(changes)) data.frame() else changes, tabu_list = bans)
  )
}

tour_rule_lines <- function(result, working, notes) {
  move <- chartr("_", "-", sub("two", "2", c(working$move, "")[[1]]))
  if (result$method == "dynamic programming") {
    return(say(
      paste(
        "For each set of cities and each last one among them, the shortest path is built from",
        "those of the smaller sets."
      )
    ))
  }
  switch(c(working[["rule"]], "")[[1]],
    hill_climbing = say(
      "Of the # moves between near cities, the one that shortens the tour most is made.", move
    ),
    tabu_search = say(
      "Of the # moves that are allowed, the best is made, even if it lengthens the tour.", move
    ),
    simulated_annealing = if (!is.null(notes$annealing)) {
      say(
        paste(
          "At $t = #$, # # moves are drawn, and each is made with probability $\\min(1,",
          "\\exp(-\\Delta / t))$. # were made, # of them for the worse. Together:"
        ),
        notes$annealing[[1]], notes$annealing[[2]], move, notes$annealing[[3]], notes$annealing[[4]]
      )
    },
    if (!is.null(notes$there_and_back)) {
      say("The distances are nearly symmetric, so a good tour for their symmetric part is tried.")
    } else if (is.null(notes$kicks)) {
      say("Chains of edge exchanges are made until none shortens the tour.")
    } else {
      say(
        paste(
          "The tour is kicked # times. Each kick is mended by chains of exchanges, and undone if",
          "the tour has grown."
        ),
        notes$kicks
      )
    }
  )
}
