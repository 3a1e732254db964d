test_that("annealing shows the candidates and draws of R's own stream", {
  steps <- steps_of(withr::with_seed(1, simulated_annealing(bowl, c(3, 4), 1, 2, 0.9, 31)), 1:30)
  draws <- withr::with_seed(1, matrix(runif(90), ncol = 3, byrow = TRUE))
  from <- rbind(c(3, 4), cbind(steps$x1, steps$x2))[1:30, ]
  candidates <- from + 2 * draws[, 1:2] - 1
  expect_equal(cbind(steps$candidate_x1, steps$candidate_x2), candidates)
  expect_equal(steps$draw, draws[, 3])
  loss <- apply(candidates, 1, bowl) - apply(from, 1, bowl)
  expect_equal(steps$probability, pmin(1, exp(-loss / (2 * 0.9^(0:29)))))
  expect_identical(steps$accepted, draws[, 3] < steps$probability)
})

test_that("the picture has the candidates rejected so far", {
  run <- withr::with_seed(1, simulated_annealing(bowl, c(3, 4), 1, 0.5, 0.9, 31))
  steps <- steps_of(run, 1:20)
  expect_equal(keyed(step_scene(run, 20), "rejected")$x, steps$candidate_x1[!steps$accepted])
})

test_that("the tabu list holds the values that were left, and bars the way back", {
  run <- withr::with_seed(1, tabu_search(
    sum, space = "binary", x0 = c(0, 0, 0, 0), tenure = 2, K = 5
  ))
  steps <- steps_of(run, 1:4)
  flipped <- apply(diff(run$x_hist) != 0, 1, which)
  for (k in 2:4) {
    banned <- sort(flipped[max(k - 2, 1):(k - 1)])
    expect_identical(steps$tabu_list[[k]]$variable, paste0("x", banned))
    expect_identical(which(steps$neighbours[[k]]$tabu), banned)
  }
})

test_that("each child follows from its parents, its cut and its mutations", {
  run <- withr::with_seed(1, genetic_algorithm(
    sum, space = "binary", n_vars = 8, population = 6, crossover = "one_point", crossover_rate = 1,
    replacement = "generational", K = 4
  ))
  steps <- steps_of(run, 1:3)
  bits <- function(texts) do.call(rbind, lapply(strsplit(texts, ""), as.integer))
  for (k in 2:3) {
    children <- steps$children[[k]]
    expect_identical(children$genes, steps$members[[k - 1]]$x[children$parent])
    cut <- as.integer(sub("after ", "", children$crossover))
    mate <- children$genes[c(2, 1, 4, 3, 6, 5)]
    expect_identical(
      children$crossed, paste0(substr(children$genes, 1, cut), substring(mate, cut + 1))
    )
    changed <- apply(
      bits(children$child) != bits(children$crossed), 1, function(row) toString(which(row))
    )
    expect_identical(children$mutated, changed)
    expect_identical(steps$members[[k]]$x[children$replaces], children$child)
  }
})

test_that("a particle moves by its velocity, and the whole swarm is drawn", {
  run <- withr::with_seed(1, particle_swarm(bowl, c(-9, -5), 20, population = 9, K = 9))
  members <- steps_of(run, 8)$members[[1]]
  points <- lapply(members[c("from", "velocity", "x")], function(column) do.call(rbind, column))
  inside <- points$x > rep(c(-9, -5), each = 9) & points$x < 20
  expect_equal((points$from + points$velocity)[inside], points$x[inside])
  expect_equal(unname(as.matrix(keyed(step_scene(run, 8), "member"))), points$x)
})

test_that("the mean of CMA-ES is the weighted sum of its members", {
  run <- withr::with_seed(
    1, evolution_strategy(bowl, c(-50, -50), 50, x0 = 1:2, sigma = 0.02, K = 4)
  )
  steps <- steps_of(run, 1:2)
  members <- steps$members[[1]]
  expect_equal(
    c(steps$mean_x1[[2]], steps$mean_x2[[2]]), drop(members$weight %*% do.call(rbind, members$x))
  )
})

test_that("the edges of a tour's move account for its change in length", {
  cities <- withr::with_seed(1, cbind(runif(15), runif(15)))
  run <- solve_tsp(cities, method = "hill_climbing", x0 = 1:15)
  changes <- steps_of(run, 1)$changes[[1]]
  expect_equal(changes$length, as.matrix(dist(cities))[cbind(changes$from, changes$to)])
  expect_equal(sum(ifelse(changes$edge == "put in", 1, -1) * changes$length), diff(run$f_hist)[[1]])
  expect_identical(nrow(keyed(step_scene(run, 1), "put in")), 2L)
})

test_that("multi_start() draws every run", {
  run <- withr::with_seed(1, multi_start(himmelblau, c(-5, -5), 5, starts = 6))
  starts <- t(vapply(run$runs, function(one) one$x_hist[1, ], numeric(2)))
  expect_equal(unname(as.matrix(keyed(result_scene(run), "start"))), starts)
})

test_that("penalised values explain the choice, from the first step on", {
  run <- withr::with_seed(1, tabu_search(
    function(x) sum(c(10, 7, 4, 3) * x), space = "binary", x0 = c(1, 0, 0, 1), maximize = TRUE,
    inequality = function(x) sum(c(5, 4, 3, 1) * x) - 8, K = 3
  ))
  neighbours <- steps_of(run, 1)$neighbours[[1]]
  expect_identical(neighbours$f[[which.max(neighbours$penalised)]], run$f_hist[[2]])
})

test_that("a roulette's draws pick the parents, and a climb shows why it ends", {
  run <- withr::with_seed(1, genetic_algorithm(
    function(x) x^2, 0, 31, population = 4, selection = "roulette", maximize = TRUE, K = 3
  ))
  notes <- noted(attr(run, "working"), 2)
  values <- noted(attr(run, "working"), 1)$member_values
  edges <- cumsum(values - min(values)) / sum(values - min(values))
  expect_equal(findInterval(notes$spins, edges) + 1, c(t(notes$pairs[, 1:2])))
  climb <- hill_climbing(bowl, -5, 5, x0 = c(1, 0), space = "integer")
  expect_match(working_text(climb, 2), "None is better")
})

test_that("populations and tours are labelled by their step", {
  withr::local_seed(1)
  swarm <- particle_swarm(bowl, c(-5, -5), 5, K = 9, keep_populations = TRUE)
  expect_identical(
    keys_of(generations_scene(swarm, c(2, 9), NULL)), c("step 1", "step 8")
  )
  expect_match(tsp_scene(solve_tsp(matrix(runif(20), 10)), 1, "red")$title, "step 0$")
})
