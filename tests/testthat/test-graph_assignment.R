# The size and the weight of every matching of the rows to the columns.
all_matchings <- function(cells) {
  choices <- as.matrix(expand.grid(rep(list(0:ncol(cells)), nrow(cells))))
  choices <- choices[apply(choices, 1, anyDuplicated, incomparables = 0) == 0, , drop = FALSE]
  weights <- apply(choices, 1, function(own) sum(cells[cbind(seq_along(own), own)]))
  list(size = rowSums(choices > 0)[!is.na(weights)], weight = weights[!is.na(weights)])
}

test_that("assignments are as good as enumeration finds, and their prices prove it", {
  expect_property(150, function() {
    size <- sample(4, 2, TRUE)
    cells <- matrix(sample(-4:9, prod(size), TRUE) / sample(c(1, 7), 1), size[[1]])
    cells[runif(prod(size)) < sample(c(0, 0.3, 0.6), 1)] <- NA
    sign <- sample(c(-1, 1), 1)
    largest <- runif(1) < 0.7
    run <- bipartite_matching(cells, weights = TRUE, maximize = sign < 0, largest = largest)
    known <- all_matchings(cells)
    best <- sign * min(sign * known$weight[!largest | known$size == max(known$size)])
    rows <- seq_len(size[[1]])
    slack <- sign * (cells - outer(run$potential[rows], run$potential[-rows], "+"))
    covered <- run$vertices %in% run$cover
    pairs <- stats::na.omit(cbind(rows, run$assignment))
    c(
      optimal = run$status == "optimal" && graph_close(run$f_opt, best),
      size = !largest || nrow(run$edges) == max(known$size),
      pairs = !anyDuplicated(pairs[, 2]) && graph_close(sum(cells[pairs]), best),
      tight = all(abs(slack[pairs]) < 1e-9),
      priced = all(slack[!outer(covered[rows], covered[-rows], "&")] > -1e-9, na.rm = TRUE),
      history = graph_close(c(run$x_hist %*% replace(c(t(cells)), is.na(t(cells)), 0)), run$f_hist)
    )
  })
})

test_that("a larger assignment agrees with a minimum-cost flow", {
  withr::local_seed(1)
  edges <- data.frame(from = sample(150, 500, TRUE), to = -sample(120, 500, TRUE))
  edges$cost <- rnorm(500)
  ends <- data.frame(from = c(rep(0, 150), -(1:120)), to = c(1:150, rep(999, 120)), cost = 0)
  flow <- min_cost_flow(cbind(rbind(edges, ends), capacity = 1), 0, 999)
  run <- bipartite_matching(edges, weights = TRUE)
  expect_equal(c(run$f_opt, nrow(run$edges)), c(flow$f_opt, flow$flow_value))
})

test_that("weights come in several forms, and count only on request", {
  hours <- rbind(ann = c(oven = 4, till = 0, tables = 3), bob = c(5, 0, Inf))
  edges <- data.frame(who = rownames(hours), job = rep(colnames(hours), each = 2), pay = c(hours))
  runs <- list(
    bipartite_matching(hours, weights = TRUE), bipartite_matching(weights = hours),
    bipartite_matching(data.frame(name = rownames(hours), hours), weights = TRUE),
    bipartite_matching(edges, weights = "pay"), bipartite_matching(edges, weights = edges$pay)
  )
  for (run in runs) {
    expect_setequal(paste(run$edges$from, run$edges$to), c("ann tables", "bob till"))
    expect_identical(run[c("f_opt", "unmatched")], list(f_opt = 3, unmatched = "oven"))
  }
  expect_identical(runs[[1]]$assignment, c(ann = 3L, bob = 2L))
  expect_output(print(show_steps(runs[[1]])), "Out: ann -- till")
  expect_identical(bipartite_matching(stats::setNames(edges, c("from", "to", "weight")))$f_opt, 2)
  expect_bad_argument(bipartite_matching(hours), "graph", "weights = TRUE")
  expect_bad_argument(bipartite_matching(hours, weights = TRUE, maximize = TRUE), "graph", "NA")
  expect_bad_argument(bipartite_matching(edges, maximize = TRUE), "maximize")
  expect_bad_argument(bipartite_matching(edges, weights = 1:2), "weights")
  triangle <- data.frame(from = 1:3, to = c(2, 3, 1), cost = 1)
  expect_bad_argument(bipartite_matching(rbind(triangle, 1), weights = TRUE), "graph", "odd")
  towns <- data.frame(town = 1:2, site = 4:3, id = 5:6)
  expect_bad_argument(bipartite_matching(towns, weights = TRUE), "graph", "edges or a table")
  expect_identical(bipartite_matching(weights = `rownames<-`(towns, c("a", "b")))$f_opt, 4)
  expect_identical(nrow(bipartite_matching(triangle[1:2, ], weights = TRUE)$edges), 1L)
  path <- matrix(c(0, 2, 0, 2, 0, 5, 0, 5, 0), 3, dimnames = list(1:3, 1:3))
  expect_bad_argument(bipartite_matching(path, weights = TRUE), "graph", "adjacency")
})
