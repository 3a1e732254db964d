# Writes the page of each case as NAME.html, or as NAME.error why that failed. See run.
# Usage: Rscript tools/browser/pages.R FOLDER PATTERN

library(optimlab)
source("tests/testthat/helper-problems.R")
source("tests/testthat/helper-steps.R")

valley <- function(x) (1 - x[1])^2 + 5 * (x[2] - x[1]^2)^2

cities <- data.frame(
  name = c(
    "Reykjav\u00edk", "Newcastle upon Tyne", "Clermont-Ferrand", "Wroc\u0142aw", "Thessaloniki",
    "Vila Nova de Gaia", "G\u00f6teborg", "'s-Hertogenbosch", "Reggio di Calabria", "Cluj-Napoca",
    "Freiburg im Breisgau", "Ume\u00e5", "Las Palmas", "\u010cesk\u00e9 Bud\u011bjovice", "Cork"
  ),
  x = c(-22, -1.6, 3.1, 17, 22.9, -8.6, 12, 5.3, 15.7, 23.6, 7.8, 20.3, -15.4, 14.5, -8.5),
  y = c(64.1, 55, 45.8, 51.1, 40.6, 41.1, 57.7, 51.7, 38.1, 46.8, 48, 63.8, 28.1, 49, 51.9)
)

# Each place is joined to its three nearest, in the direction of the list.
road_map <- function(places, column) {
  apart <- as.matrix(stats::dist(places[c("x", "y")]))
  near <- t(apply(apart, 1, rank, ties.method = "first")) %in% 2:4
  dim(near) <- dim(apart)
  ends <- which((near | t(near)) & upper.tri(apart), arr.ind = TRUE)
  roads <- data.frame(from = places$name[ends[, 1]], to = places$name[ends[, 2]])
  roads[[column]] <- round(11 * apart[ends])
  roads
}

junctions <- function(count) {
  data.frame(
    name = paste0("v", seq_len(count)), x = seq_len(count) %% 6 + stats::runif(count, 0, 0.3),
    y = seq_len(count) %/% 6 + stats::runif(count, 0, 0.3)
  )
}

# The tests of the controls look for these names.
markup <- c("<b>bold</b>", "</script><img src=x>", "A &amp; B", "x -> y", "`tick` $1 #2 @3")

furniture <- c("dining tables" = 9, "kitchen cabinets" = 7, "rocking chairs" = 4, wardrobes = 11)
workshop <- rbind(
  "oak boards" = c(4, 3, 1, 6), "machine hours" = c(2, 3, 2, 3), "varnish in litres" = c(3, 1, 1, 2)
)
luggage <- c(
  "sleeping bag", "camping stove", "first-aid kit", "binoculars", "waterproof jacket", "field guide"
)
packing <- function(method) {
  knapsack(
    stats::setNames(c(70, 95, 40, 120, 65, 30), luggage), c(12, 17, 6, 23, 11, 7), 50, method
  )
}

# Real names, and the sizes of a textbook.
full_size <- alist(
  valley = gradient_descent(valley, c(-1.2, 1.4), a = 0.02),
  named = steepest_descent(
    function(x) (x[1] - 1200)^2 / 4e4 + (x[2] - 0.035)^2 * 2e4,
    c("advertising budget in euros" = 300, "interest rate per year" = 0.08), K = 8
  ),
  diverging = compare_runs(
    suppressWarnings(gradient_descent(valley, c(-1.2, 1.4), a = 0.2)),
    newton_descent(valley, c(-1.2, 1.4))
  ),
  annealing = simulated_annealing(schaffer, c(3, 4), 0.8, 100, 0.99, 2000),
  genetic = genetic_algorithm(rastrigin, c(-5, -5), c(5, 5)),
  genes = genetic_algorithm(rastrigin, c(-5, -5), c(5, 5), encoding = "binary", K = 12),
  bits = genetic_algorithm(sum, space = "binary", n_vars = 24, maximize = TRUE, K = 12),
  route = dijkstra(road_map(cities, "km"), cities$name[[1]], cities$name[[5]]),
  route_30 = dijkstra(road_map(junctions(30), "km"), "v1", "v29"),
  search_20 = breadth_first_search(road_map(junctions(20), "km"), "v1"),
  spanning = spanning_tree(road_map(cities, "km")),
  distances = floyd_warshall(road_map(cities[1:10, ], "km")),
  flow = maximum_flow(
    road_map(cities[1:10, ], "capacity"), cities$name[[1]], cities$name[[5]], directed = FALSE
  ),
  preflow = maximum_flow(
    road_map(cities[1:10, ], "capacity"), cities$name[[1]], cities$name[[10]], "push_relabel"
  ),
  markup = dijkstra(data.frame(from = markup[-5], to = markup[-1], km = 1:4), markup[[1]]),
  tableau = simplex_algorithm(workshop, c(120, 90, 60), furniture),
  solid = simplex_algorithm(workshop[, 1:3], c(120, 90, 60), furniture[1:3]),
  region = simplex_algorithm(workshop[, 1:2], c(120, 90, 60), furniture[1:2]),
  tree = branch_and_bound(
    lp_model(rbind(c(7, 5, 4), c(3, 8, 6)), c(38, 41), c(12, 14, 10), integer = TRUE)
  ),
  table = packing("dynamic"), nodes = packing("branch_and_bound"), items = packing("relaxation"),
  tour = solve_tsp(cities, method = "hill_climbing")
)

arguments <- commandArgs(trailingOnly = TRUE)
short <- teaching_runs()
cases <- c(
  stats::setNames(full_size, paste0("full_", names(full_size))),
  stats::setNames(short, paste0("short_", names(short)))
)

write_page <- function(name) {
  path <- file.path(arguments[[1]], name)
  set.seed(1)
  tryCatch(
    animate_run(eval(cases[[name]], globalenv()), paste0(path, ".html")),
    error = function(error) writeLines(conditionMessage(error), paste0(path, ".error"))
  )
}
chosen <- grep(c(arguments, "")[[2]], names(cases), value = TRUE, perl = TRUE)
invisible(parallel::mclapply(chosen, write_page, mc.cores = 2))

written <- tools::file_path_sans_ext(list.files(arguments[[1]]))
if (!all(chosen %in% written)) stop("R crashed on one of ", toString(setdiff(chosen, written)))
