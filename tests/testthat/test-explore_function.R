skip_if_not_installed("shiny")

valley <- function(x, steepness = 5) (1 - x[1])^2 + steepness * (x[2] - x[1]^2)^2

test_that("the start, the sliders and the step lead to the solver's own run", {
  app <- explore(valley, "gradient_descent", c(-1.5, 1.5), a = 0.017)
  expect_s3_class(app, "shiny.appobj")
  replies <- explored(
    app, list(), list(start = c(0.5, -1), a = 0.04, K = 20), list(step = 7),
    list(update = "adam", square_decay = 0.99), list(K = 4)
  )
  expect_tells(replies[[1]], gradient_descent(valley, c(-1.5, 1.5), 0.017))
  expect_tells(replies[[2]], gradient_descent(valley, c(0.5, -1), 0.04, 20))
  expect_tells(replies[[3]], gradient_descent(valley, c(0.5, -1), 0.04, 20), 7)
  adam <- function(K) {
    gradient_descent(valley, c(0.5, -1), 0.04, K, update = "adam", square_decay = 0.99)
  }
  expect_tells(replies[[4]], adam(20), 7)
  expect_tells(replies[[5]], adam(4), 3)
  expect_identical(replies[[1]]$active, c(TRUE, TRUE, FALSE, FALSE, TRUE))
  expect_true(all(replies[[4]]$active))
  expect_length(unique(lapply(replies, shown_limits)), 1)
})

test_that("every method runs at the ends of its sliders and with each entry of its menus", {
  for (name in names(function_controls())) {
    for (start in list(c(3, 4), 3)) {
      app <- explore(function(x) sum((x - 1)^2 * seq_along(x)) / 8, name, start, K = 5)
      exploration <- exploration_of(app)
      initial <- initial_positions(exploration$controls)
      for (i in seq_along(initial)) {
        values <- exploration$controls[[i]]$values
        for (position in if (is.numeric(values)) c(1, length(values)) else seq_along(values)) {
          chosen <- control_values(exploration$controls, replace(initial, i, position))
          run <- suppressWarnings(exploration$solve(chosen, start))
          expect_s3_class(run, "optimlab_result")
        }
      }
      for (reply in explored(app, list(), list(step = 2))) {
        expect_length(reply$notes, 0)
        expect_equal(shown_limits(reply), unlist(exploration$limits, use.names = FALSE))
      }
    }
  }
})

test_that("a search repeats its random numbers, and leaves the user's alone", {
  withr::local_seed(99)
  before <- .Random.seed
  app <- explore(himmelblau, simulated_annealing, c(0, 0), d = 0.5, K = 30, seed = 77)
  replies <- explored(app, list(), list(t0 = 1), list(t0 = 10), list(.seed = 2))
  expect_identical(.Random.seed, before)
  annealed <- function(seed, t0) {
    withr::with_seed(seed, simulated_annealing(himmelblau, c(0, 0), 0.5, t0, 0.95, 30))
  }
  Map(expect_tells, replies, Map(annealed, c(77, 77, 77, 2), c(10, 1, 10, 10)))
  expect_null(exploration_of(explore(himmelblau))$controls$.seed)
})

test_that("a population searches the map, or the bounds if it has any", {
  swarm <- function(lower, upper, x0) {
    withr::with_seed(1, particle_swarm(rastrigin, lower, upper, x0 = x0, population = 20, K = 30))
  }
  reply <- explored(explore(rastrigin, particle_swarm, xlim = c(0, 10), ylim = c(-10, 0)))
  expect_tells(reply, swarm(c(0, -10), c(10, 0), c(8, -1)))
  reply <- explored(explore(rastrigin, particle_swarm, lower = c(u = 0, v = 0), upper = 10))
  expect_tells(reply, swarm(c(u = 0, v = 0), 10, c(u = 8, v = 9)))
  expect_equal(shown_limits(reply), c(0, 10, 0, 10))
})

test_that("the default map holds the start and the best point, and f tells its variables", {
  limits <- exploration_of(explore(valley, newton_descent, c(0.1, -0.1)))$limits
  expect_true(all(vapply(limits, function(ends) ends[[1]] < -0.1 && ends[[2]] > 1, NA)))
  start_of <- function(...) exploration_of(explore(...))$start
  expect_equal(start_of(valley), c(3, 4))
  expect_equal(start_of(function(x) sum(x^2)), c(3, 4))
  expect_equal(start_of(function(x) x^2), 3)
  expect_equal(start_of(function(x) x[1]^2), 3)
  expect_equal(start_of(function(x) x - log(x), lower = 1, upper = 11), 9)
  expect_equal(start_of(function(x, centre) sum((x - centre)^2), centre = c(1, 2)), c(3, 4))
})

test_that("contours are sent once, unless a slider changes f", {
  app <- explore(valley, x = c(1, 0), a = 0.01, K = 3, choices = list(steepness = 1:3))
  replies <- explored(app, list(), list(a = 0.02), list(start = c(0, 1)), list(steepness = 3))
  sizes <- vapply(replies, function(reply) length(reply$tables$shapes$x$cells), 0)
  expect_identical(sizes > sizes[[1]] / 10, c(TRUE, FALSE, FALSE, TRUE))
  expect_tells(replies[[4]], gradient_descent(valley, c(0, 1), 0.02, 3, steepness = 3))
})

test_that("what is sent in parts adds up to the writer's own tables", {
  scenes <- walkthrough(gradient_descent(bowl, c(3, 4), K = 30))$scenes(list(steady = TRUE))
  drawn <- incremental_writer()
  joined <- function(before, added) {
    if (!inherits(added, "AsIs")) return(Map(joined, before, added))
    I(c(unclass(before), unclass(added)))
  }
  for (k in 0:(scenes_per_writer + 2)) {
    reply <- drawn(scenes(k))
    expect_identical(reply$fresh, k %% scenes_per_writer == 0)
    if (reply$fresh) writer <- page_writer()
    tables <- if (reply$fresh) reply$tables else joined(tables, reply$tables)
    expect_identical(reply$pictures, writer$pictures(scenes(k)))
  }
  expect_identical(page_json(tables), page_json(writer$tables()))
})

test_that("an error or a divergence is shown, and the app goes on", {
  fussy <- function(x) if (x[1] > 4) stop("<b>too far</b>") else valley(x)
  replies <- explored(
    explore(fussy, x = c(0, 0), a = 0.01, K = 30), list(start = c(5, 0)), list(start = 1),
    list(start = c(0, 0))
  )
  expect_identical(replies[[1]]$notes, "<b>too far</b>")
  expect_null(replies[[1]]$pictures)
  expect_match(replies[[2]]$notes, "needs a number for each variable")
  expect_tells(replies[[3]], gradient_descent(fussy, c(0, 0), 0.01, 30))
  expect_true(replies[[3]]$fresh)
  for (reply in expect_silent(explored(explore(valley, a = 10), list(), list(step = 500)))) {
    expect_match(reply$answer, "diverged")
    expect_equal(shown_limits(reply), c(-5, 5, -5, 5))
  }
})

test_that("fixed arguments reach the method, and choices replace a control's values", {
  hill <- function(x, top) -sum((x - top)^2)
  app <- explore(
    hill, x = c(u = 0, v = 0), top = c(1, 2), maximize = TRUE, upper = 1.5, a = 0.3,
    choices = list(a = seq(0.1, 0.5, 0.1), K = 6, normalize = c(FALSE, TRUE))
  )
  expect_equal(exploration_of(app)$controls$a$values, 1:5 / 10)
  expect_tells(explored(app, list(normalize = TRUE)), gradient_descent(
    hill, c(u = 0, v = 0), 0.3, 6, top = c(1, 2), maximize = TRUE, upper = 1.5, normalize = TRUE
  ))
  expect_tells(
    explored(explore(valley, steepest_descent, search = "fibonacci", g = 10)),
    steepest_descent(valley, c(3, 4), search = "fibonacci", g = 10)
  )
  controls <- exploration_of(explore(valley, simulated_annealing, d = c(1, 2)))$controls
  expect_named(controls, c("t0", "a", "K", ".seed"))
})

test_that("a method of one's own gets controls from its arguments", {
  shrink <- function(f, start, factor, steps = 4, flip = FALSE) {
    path <- outer((factor * (1 - 2 * flip))^(0:steps), start)
    values <- apply(path, 1, f)
    list(x_opt = path[which.min(values), ], f_opt = min(values), x_hist = path, f_hist = values)
  }
  app <- explore(valley, shrink, c(2, 2), factor = 0.7, steepness = 2)
  controls <- exploration_of(app)$controls
  expect_named(controls, c("factor", "steps", "flip"))
  expect_identical(controls$steps$values, round(controls$steps$values))
  reply <- explored(app, list(factor = 0.9, steps = 8, flip = TRUE, step = 3))
  expect_tells(reply, as_run(shrink(function(x) valley(x, 2), c(2, 2), 0.9, 8, TRUE)), 3)
  expect_true("area" %in% vapply(reply$tables$layers$styles, `[[`, "", "kind"))
})

test_that("bad input is refused at once, by name", {
  refuses <- function(blamed, ...) {
    expect_identical(expect_error(explore(...), class = "optimlab_error")$arg, blamed)
  }
  refuses("f")
  refuses("f", "valley")
  refuses("method", valley, "gradient_decent")
  refuses("method", valley, 3)
  refuses("method", valley, function(f, x) x)
  refuses("x", valley, x = 1:3)
  refuses("x", function(x) x[3])
  refuses("xlim", valley, xlim = 1)
  refuses("upper", valley, lower = 1, upper = 1)
  refuses("seed", valley, seed = NA)
  refuses("a", valley, a = "fast")
  refuses("a", valley, a = -1)
  refuses("a", valley, a = 1:2, choices = list(a = 1:3))
  refuses("update", valley, update = "adma")
  refuses("momentum_decay", valley, momentum_decay = 0.5)
  refuses("rate", valley, rate = 0.1)
  refuses("rate", valley, choices = list(rate = 1:3))
  refuses("choices", valley, choices = c(a = 1))
  refuses("choices$a", valley, choices = list(a = c(1, NA)))
  refuses("choices$a", valley, choices = list(a = 1:1e6))
  refuses("...", valley, gradient_descent, c(0, 0), 0.1)
  expect_error(
    check_shiny(FALSE), "install.packages(\"shiny\")", fixed = TRUE,
    class = "optimlab_error_package"
  )
})
