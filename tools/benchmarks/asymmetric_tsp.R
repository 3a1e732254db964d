# solve_tsp() with its defaults on one-way distances, beside optima that GLPK proves.

# Assignments, with a cut for each subtour until none is left. `known` is the length of some tour,
# so an edge whose reduced cost alone would pass it is left out.
shortest_by_cuts <- function(distances, known) {
  n <- nrow(distances)
  edges <- which(row(distances) != col(distances), arr.ind = TRUE)
  sets <- list()
  solve <- function(types) {
    inside <- lapply(sets, function(set) which(edges[, 1] %in% set & edges[, 2] %in% set))
    rows <- Matrix::sparseMatrix(
      c(edges[, 1], n + edges[, 2], 2 * n + rep(seq_along(sets), lengths(inside))),
      c(rep(seq_len(nrow(edges)), 2), unlist(inside)),
      x = 1, dims = c(2 * n + length(sets), nrow(edges))
    )
    Rglpk::Rglpk_solve_LP(
      distances[edges], rows, rep(c("==", "<="), c(2 * n, length(sets))),
      c(rep(1, 2 * n), lengths(sets) - 1), types = types
    )
  }
  for (types in c("C", "B")) {
    repeat {
      run <- solve(types)
      used <- igraph::make_graph(c(t(edges[run$solution > 1e-6, ])), n, directed = FALSE)
      parts <- split(seq_len(n), igraph::components(used)$membership)
      if (length(parts) == 1) break
      sets <- c(sets, parts)
    }
    if (types == "C") edges <- edges[run$optimum + run$solution_dual <= known + 1e-6, ]
  }
  run$optimum
}

one_way_kinds <- list(
  "random, 200 cities" = function(n = 200) matrix(sample(1000, n^2, replace = TRUE), n),
  "shortest ways in a random matrix, 200" = function(n = 200) {
    floyd_warshall(matrix(sample(1e6, n^2, replace = TRUE), n))$distance
  },
  "jobs that cannot wait between 20 machines, 100" = function(n = 100) {
    ends <- t(apply(matrix(sample(1000, 20 * n, replace = TRUE), n), 1, cumsum))
    starts <- cbind(0, ends[, -20])
    outer(seq_len(n), seq_len(n), Vectorize(function(i, j) max(ends[i, ] - starts[j, ])))
  },
  "from each delivery to the next pickup, 100" = function(n = 100) {
    pickups <- complex(real = stats::runif(n), imaginary = stats::runif(n))
    deliveries <- pickups + complex(real = stats::runif(n), imaginary = stats::runif(n)) / 5
    round(1e4 * Mod(outer(deliveries, pickups, "-")))
  },
  "roads with detours of up to 30%, 60" = function(n = 60) {
    round(1e4 * as.matrix(stats::dist(matrix(stats::runif(2 * n), n))) * stats::runif(n^2, 1, 1.3))
  }
)

function(data) {
  for (name in names(one_way_kinds)) {
    runs <- vapply(101:105, function(seed) {
      set.seed(seed)
      distances <- one_way_kinds[[name]]()
      run <- solve_tsp(distances)
      c(100 * (run$f_opt / shortest_by_cuts(distances, run$f_opt) - 1), as.double(run$t_eval))
    }, numeric(2))
    measured <- sprintf(
      "mean %.2f%%, worst %.2f%%, in %.2f s", mean(runs[1, ]), max(runs[1, ]), mean(runs[2, ])
    )
    report(paste("Gap:", name), measured, "1%")
  }
}
