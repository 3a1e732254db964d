path_length <- function(path, distances) sum(distances[cbind(path[-length(path)], path[-1])])

all_ends <- list(list(), list(start = 3), list(end = 2), list(start = 3, end = 2))

has_ends <- function(path, ends) {
  all(sort(path) == seq_along(path), path[[1]] == ends$start, path[[length(path)]] == ends$end)
}

open_tour <- function(problem, ends, ...) {
  do.call(solve_tsp, c(list(problem, open = TRUE, ...), ends))
}

test_that("small open tours are as short as enumeration finds", {
  withr::local_seed(1)
  for (n in 4:6) {
    one_way <- matrix(sample(-5:40, n^2, TRUE), n)
    for (distances in list(one_way, one_way + t(one_way))) {
      for (ends in all_ends) {
        orders <- all_orders(n)
        orders <- orders[apply(orders, 1, has_ends, ends), ]
        shortest <- min(apply(orders, 1, path_length, distances))
        exact <- open_tour(distances, ends)
        expect_true(exact$status == "optimal" && has_ends(exact$x_opt, ends))
        chained <- open_tour(distances, ends, method = "lin_kernighan", K = 10)
        expect_equal(
          c(exact$f_opt, path_length(exact$x_opt, distances), chained$f_opt), rep(shortest, 3)
        )
      }
    }
  }
})

test_that("every method keeps the ends in every iterate, and tells its true length", {
  withr::local_seed(2)
  points <- cbind(runif(20), runif(20))
  distances <- as.matrix(dist(points))
  for (method in c(names(tsp_titles), tsp_population_methods)) {
    for (table in list(distances, distances * runif(400, 1, 1.5))) {
      holds <- vapply(all_ends, function(ends) {
        run <- open_tour(if (isSymmetric(table)) points else table, ends, method = method, K = 6)
        tours <- rbind(run$x_hist, run$x_opt)
        all(apply(tours, 1, has_ends, ends)) &&
          graph_close(apply(tours, 1, path_length, table), c(run$f_hist, run$f_opt))
      }, NA)
      expect_true(all(holds), label = method)
    }
  }
})

test_that("cities on a line are visited in order, and forbidden edges are avoided", {
  withr::local_seed(3)
  places <- sample(200)
  expect_equal(solve_tsp(cbind(places, 0), open = TRUE, K = 10)$f_opt, 199)
  expect_equal(solve_tsp(cbind(places, 0), start = match(11, places), open = TRUE)$f_opt, 209)
  chain <- data.frame(from = letters[1:19], to = letters[2:20], weight = 1)
  expect_named(solve_tsp(chain, start = "t", open = TRUE)$x_opt, letters[20:1])
  expect_identical(solve_tsp(chain[1:5, ], start = "b", open = TRUE)$status, "infeasible")
  for (n in 1:3) {
    expect_equal(solve_tsp(data.frame(x = 1:n, y = 0), start = n, end = 1)$f_opt, n - 1)
  }
})

test_that("ends go by name or position, and show in print, steps and plots", {
  withr::local_seed(4)
  round_trip <- solve_tsp(eurodist, start = "Rome", K = 5)
  expect_identical(names(round_trip$x_opt)[[1]], "Rome")
  expect_equal(round_trip$f_opt, 12842)
  expect_equal(solve_tsp(eurodist, start = 19, end = "Rome", K = 5)$f_opt, 12842)
  run <- solve_tsp(eurodist, start = "Lisbon", end = 20, method = "tabu_search", x0 = 1:21, K = 9)
  expect_output(print(run), "Open tour.*Lisbon.*Stockholm")
  expect_output(print(show_steps(run, 0)), "starts at Lisbon and ends at Stockholm")
  for (k in 1:8) {
    notes <- noted(attr(run, "working"), k)
    expect_equal(sum(notes$added[, 3]) - sum(notes$removed[, 3]), diff(run$f_hist)[[k]])
  }
  expect_identical(nrow(tsp_scene(run, NULL, "blue")$layers[[1]]$data), 21L)
  expect_bad_argument(solve_tsp(eurodist, start = "Roma"), "start", "Rome")
  expect_bad_argument(solve_tsp(eurodist, end = 22), "end")
  expect_bad_argument(solve_tsp(eurodist, start = 1, end = 1, open = TRUE), "end")
  expect_bad_argument(solve_tsp(eurodist, start = 1, end = 2, open = FALSE), "open")
  from_zero <- data.frame(from = 0:3, to = c(1:3, 0), weight = 1)
  expect_bad_argument(solve_tsp(from_zero, start = 1), "start", "as text")
})

test_that("asymmetric tours come within 1% of proven optima", {
  withr::local_seed(1)
  costs <- matrix(sample(1000, 200^2, TRUE), 200)
  expect_lte(solve_tsp(costs, K = 20)$f_opt, 1.01 * 1868)
  # A toll on leaving and one on entering each city add the same to every tour.
  grid <- as.matrix(dist(expand.grid(1:10, 1:10)[sample(100), ]))
  tolls <- list(runif(100, 0, 50), runif(100, 0, 50))
  run <- solve_tsp(grid + outer(tolls[[1]], tolls[[2]], "+"), K = 5)
  expect_equal(run$f_opt, 100 + sum(unlist(tolls)))
})
