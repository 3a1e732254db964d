tour_length <- function(tour, distances) sum(distances[cbind(tour, c(tour[-1], tour[1]))])

tsplib_of <- function(...) read_tsplib(withr::local_tempfile(lines = c(...)))

test_that("small tours are as short as enumeration finds", {
  withr::local_seed(1)
  for (n in rep(4:7, 2)) {
    one_way <- matrix(sample(-5:40, n^2, TRUE), n)
    for (distances in list(one_way, one_way + t(one_way))) {
      shortest <- min(apply(all_orders(n), 1, tour_length, distances))
      exact <- solve_tsp(distances)
      expect_identical(exact$status, "optimal")
      expect_equal(c(exact$f_opt, tour_length(exact$x_opt, distances)), c(shortest, shortest))
      expect_equal(solve_tsp(distances, method = "lin_kernighan")$f_opt, shortest)
    }
  }
})

test_that("every method returns a tour and its true length, for every kind of input", {
  withr::local_seed(2)
  points <- cbind(runif(30), runif(30))
  distances <- as.matrix(dist(points))
  one_way <- distances * runif(900, 1, 2)
  for (method in c("auto", names(tsp_titles)[-1], tsp_population_methods)) {
    for (problem in list(points, dist(points), distances, one_way)) {
      run <- solve_tsp(problem, method = method, K = 20)
      expect_equal(sort(unname(run$x_opt)), 1:30)
      expect_equal(
        run$f_opt, tour_length(run$x_opt, if (identical(problem, one_way)) one_way else distances)
      )
      expect_false(run$status %in% c("optimal", "converged"))
    }
  }
  for (kind in c("two_opt", "insert", "swap")) {
    climb <- solve_tsp(points, method = "hill_climbing", neighbourhood = kind, x0 = 1:30, K = 500)
    expect_identical(climb$status, "stopped")
    expect_true(all(diff(utils::head(climb$f_hist, -1)) < 0))
  }
})

test_that("a grid, a planted asymmetric tour and degenerate cities are solved", {
  withr::local_seed(3)
  expect_equal(solve_tsp(expand.grid(1:12, 1:12)[sample(144), ], K = 10)$f_opt, 144)
  distances <- matrix(runif(3600, 1, 3), 60)
  distances[cbind(1:60, c(2:60, 1))] <- 1
  expect_equal(solve_tsp(distances, x0 = sample(60))$f_opt, 60)
  for (n in c(1:3, 500)) expect_equal(solve_tsp(data.frame(x = rep(1, n), y = 2), K = 3)$f_opt, 0)
  expect_equal(solve_tsp(cbind(rep(1:10, 3), 0), K = 10)$f_opt, 18)
})

test_that("limits keep the best tour, and results print and plot", {
  withr::local_seed(4)
  withr::local_pdf(NULL)
  run <- solve_tsp(eurodist, control = list(max_evals = 150))
  expect_identical(
    run[c("status", "evaluations")], list(status = "evaluation_limit", evaluations = 150)
  )
  expect_equal(run$f_opt, min(run$f_hist))
  expect_output(print(run), "Athens")
  expect_identical(plot(run), run)
  expect_identical(nrow(as.data.frame(run)), length(run$f_hist))
  expect_bad_argument(solve_tsp(letters), "problem")
  expect_bad_argument(solve_tsp(cbind(c(1, NA, 3), 1)), "problem")
  expect_bad_argument(solve_tsp(eurodist, tenure = 3), "tenure")
  expect_bad_argument(solve_tsp(eurodist, x0 = 1:3), "x0")
})

test_that("all the matrix formats are read", {
  full <- unname(as.matrix(dist(c(0, 1, 4, 9, 20))))
  for (side in c("UPPER", "LOWER")) {
    for (diagonal in c("", "_DIAG")) {
      kept <- (if (side == "UPPER") upper.tri else lower.tri)(full, diagonal != "")
      for (by in c("_ROW", "_COL")) {
        file <- tsplib_of(
          "DIMENSION : 5", "EDGE_WEIGHT_TYPE:EXPLICIT", paste0(
            "EDGE_WEIGHT_FORMAT: ", side, diagonal, by
          ),
          "EDGE_WEIGHT_SECTION", if (by == "_ROW") t(full)[t(kept)] else full[kept]
        )
        expect_identical(file$weights, full)
      }
    }
  }
  header <- c("DIMENSION: 2", "EDGE_WEIGHT_TYPE: EXPLICIT", "EDGE_WEIGHT_FORMAT: FULL_MATRIX")
  expect_equal(tsplib_of(header, "EDGE_WEIGHT_SECTION", "0 1", "2 0")$weights, rbind(0:1, c(2, 0)))
})

test_that("each weight type has its own distance, and faults give their line", {
  two <- function(type, ...) {
    tsplib_of("DIMENSION: 2", paste("EDGE_WEIGHT_TYPE:", type), "NODE_COORD_SECTION", ...)
  }
  expected <- c(
    EUC_2D = 50, CEIL_2D = 51, MAN_2D = 70, MAX_2D = 40, ATT = 16, EUC_3D = 130, MAN_3D = 190,
    MAX_3D = 120
  )
  for (type in names(expected)) {
    cities <- if (endsWith(type, "3D")) c("1 0 0 0", "2 30 40 120") else c("2 30 40.2", "1 0 0")
    expect_equal(solve_tsp(two(type, cities))$f_opt, 2 * expected[[type]])
  }
  expect_equal(solve_tsp(two("GEO", "1 0 0", "2 0 1.30"))$f_opt, 2 * 167)
  for (bad in c("1 2 2", "3 1 1", "2 1", "2 1 x", "2 1 1 1", "EOF")) {
    expect_identical(expect_error(two("ATT", "1 0 0", bad), class = "optimlab_error_file")$line, 5)
  }
  expect_error(two("XRAY1"), "line 2", class = "optimlab_error_file")
})

test_that("tours, fixed edges, other keys, ids from 0 and accents are read", {
  box <- function(..., ids = 1:4) {
    tsplib_of(
      "NAME: Z\u00fcrich", "BEST_KNOWN : 14", "DIMENSION: 4", "EDGE_WEIGHT_TYPE: EUC_2D",
      "NODE_COORD_SECTION", paste(ids, c(0, 3, 0, 3), c(0, 4, 4, 0)), ...
    )
  }
  expect_identical(box()$name, "Z\u00fcrich")
  toured <- box("TOUR_SECTION", "1 3", "2 4 -1", "-1", "EOF")
  expect_identical(toured$tour, c(1L, 3L, 2L, 4L))
  expect_identical(box("TOUR_SECTION", "0 2 1 3 -1", ids = 0:3), toured)
  expect_identical(solve_tsp(box("FIXED_EDGES_SECTION", "1 2", "-1"))$f_opt, 16)
  expect_identical(solve_tsp(box("FIXED_EDGES_SECTION", "1 2 1 3 1 4 -1"))$status, "infeasible")
  expect_error(box("DEMAND_SECTION", "1 1"), "DEMAND_SECTION", class = "optimlab_error_file")
  alone <- tsplib_of("TYPE: TOUR", "DIMENSION: 4", "TOUR_SECTION", "1 2 3 4", "-1")
  expect_identical(tsplib_of("TYPE: TOUR", "TOUR_SECTION", "0 1 2 3 0", "-1"), alone)
  expect_error(tsplib_of("TYPE: TOUR", "TOUR_SECTION", "1 2 3"), "ends the tour")
  expect_identical(solve_tsp(box(), x0 = alone)$f_hist[[1]], 16)

  withr::local_seed(1)
  many <- tsplib_of(
    "DIMENSION: 60", "EDGE_WEIGHT_TYPE: EUC_2D", "NODE_COORD_SECTION",
    paste(1:60, sample(999, 60), sample(999, 60)), "FIXED_EDGES_SECTION", "1 2", "2 3", "-1"
  )
  run <- solve_tsp(many)
  expect_identical(abs(diff(match(2:3, run$x_opt))), 1L)
  expect_equal(
    run$f_opt,
    sum(round(as.matrix(dist(many$coordinates)))[cbind(run$x_opt, run$x_opt[c(2:60, 1)])])
  )
})

test_that("columns that are named after the rows hold distances, in whatever order", {
  for (labels in list(c("a", "b", "c"), 1:3)) {
    roads <- matrix(c(0, 1, 9, 5, 0, 2, 3, 8, 0), 3, dimnames = list(labels, labels))
    for (order in list(c(2, 3, 1), c(1, 3, 2), 3:1)) {
      expect_identical(solve_tsp(roads[, order])$f_opt, 6)
      expect_identical(solve_tsp(roads[order, ], open = TRUE)$f_opt, 3)
    }
    expect_identical(solve_tsp(roads[1:2, 2:1])$f_opt, 6)
    expect_bad_argument(solve_tsp(roads[, 2:3]), "problem", "a column for each row")
  }
  corners <- rbind(a = c(u = 0, v = 0), b = c(3, 4))
  expect_equal(solve_tsp(corners)$f_opt, 10)
})

test_that("a tour with asymmetric distances is drawn with its direction", {
  arrows <- function(run) {
    Find(function(layer) layer$kind == "arrows", tsp_scene(run, NULL, "black")$layers)$data
  }
  roads <- matrix(c(0, 1, 9, 5, 0, 2, 3, 8, 0), 3)
  run <- solve_tsp(roads)
  moves <- diff(tsp_places(attr(run, "map"), 3)[c(2, 1, 3, 2), ])
  drawn <- with(arrows(run), cbind(xend - x, yend - y))
  expect_equal(drawn / sqrt(rowSums(drawn^2)), unname(moves / sqrt(rowSums(moves^2))))
  expect_identical(nrow(arrows(solve_tsp(roads, open = TRUE))), 2L)
  expect_null(arrows(solve_tsp(roads + t(roads), start = 1, end = 2)))
})
