# How the pages look and respond is tested in browsers, by tools/browser/run.

page_data <- function(...) {
  page <- readLines(animate_run(..., path = withr::local_tempfile()), encoding = "UTF-8")
  first <- grep("<script id=\"data\"", page) + 1
  json <- paste(page[first:(first + match("</script>", page[-seq_len(first)]) - 1)], collapse = "")
  if (!startsWith(json, "{")) json <- memDecompress(jsonlite::base64_dec(json), "gzip", TRUE)
  jsonlite::fromJSON(json, simplifyDataFrame = FALSE, simplifyMatrix = FALSE)
}

test_that("the annealing lesson has every step with its working, and then its best point", {
  withr::local_seed(1)
  run <- simulated_annealing(schaffer, c(3, 4), 0.8, 100, 0.99, 2000)
  expect_identical(animated_steps(list(run), 1999, NULL), 0:1999)
  data <- page_data(run, steps = c(100:101, 1999))
  expect_match(unlist(data$working)[1:3], "^Step (100|101|1999): .*Candidate")
  expect_match(data$working[[4]], "^The answer.*0.556282, 0.58811.*step 159[.]")
  scenes <- walkthrough(run)$scenes(list(steady = TRUE))
  for (k in c(1, 158:160, 900:910)) {
    map <- scenes(k)$panels[[1]]
    expect_identical("accepted" %in% keys_of(map), any(run$x_hist[k + 1, ] != run$x_hist[k, ]))
    best <- Find(function(layer) identical(layer$key, "best so far"), map$layers)$data
    expect_equal(unlist(best), run$x_hist[which.min(run$f_hist[0:k + 1]), ], ignore_attr = TRUE)
  }
  expect_lt(diff(scenes(1)$panels[[1]]$xlim), diff(scenes(1999)$panels[[1]]$xlim) / 3)
})

test_that("a population is kept for all its generations", {
  withr::local_seed(1)
  run <- genetic_algorithm(rastrigin, c(-5, -5), c(5, 5))
  expect_gt(nrow(keyed(step_scene(run, run$iterations), "member")), 10)
})

test_that("the last frame has the route, the cut and the items", {
  orange <- function(run) {
    lines <- Filter(is_current, layers_of(answer_scene(run, list())))
    sum(vapply(lines, function(layer) sum(is.na(layer$data$x)) + 1, 0))
  }
  route <- dijkstra(stats::setNames(teaching_roads[-3], c("from", "to", "km")), "a", "f")
  expect_equal(orange(route), length(route$path) - 1)
  for (method in c("dinic", "push_relabel")) {
    flow <- maximum_flow(teaching_roads[1:3], "a", "f", method)
    expect_equal(orange(flow), nrow(flow$cut))
  }
  expect_no_match(unlist(page_data(flow)$working), "No edge carries")
  sack <- knapsack(c(tent = 5, stove = 6, map = 3), c(4, 5, 2), 9, "branch_and_bound")
  expect_match(rev(page_data(sack)$working)[[1]], "items.: tent, stove")
})

test_that("every family has a frame for each step, and one for the answer", {
  runs <- teaching_runs()
  runs$paths <- compare_runs(runs$gradient, runs$steepest)
  runs$graphs <- compare_runs(runs$dijkstra, runs$bellman)
  for (run in runs) {
    data <- animation_data(check_runs(run, "x"), list(steady = TRUE))
    expect_equal(data$steps, I(0:data$count))
    expect_length(jsonlite::fromJSON(data$pictures, FALSE), data$count + 2)
    expect_match(data$working[data$count + 2, ], "The answer")
  }
})

test_that("the page takes the plot's limits and layout", {
  data <- page_data(gradient_descent(bowl, c(3, 4), K = 3), xlim = c(-7, 9), levels = c(2, 11))
  for (frame in data$pictures) expect_equal(unlist(frame[[2]][[1]][5:6]), c(-7, 9))
  expect_true("11" %in% data$tables$shapes$label$cells)
  fit <- least_squares(dist ~ a * speed^b, c(a = 1, b = 1), data = cars)
  for (run in list(branch_and_bound(teaching_model()), fit)) {
    panels <- rev(page_data(run, xlim = c(-7, 9), steps = 0)$pictures)[[1]][[2]]
    expect_true(list(c(-7, 9)) %in% lapply(panels, function(panel) as.double(panel[5:6])))
  }
  tree <- spanning_tree(data.frame(from = c("a", "b"), to = c("b", "c"), weight = 1:2))
  places <- function(layout) page_data(tree, layout = layout)$tables$shapes$y$cells
  expect_false(identical(places(cbind(1:3, 0)), places(cbind(1:3, c(0, 1, 0)))))
})

test_that("users' text stays text, in any locale", {
  label <- "<!--</script>x -> `y` \u00e9\\"
  run <- dijkstra(data.frame(from = c(label, "b"), to = c("b", "c")), label)
  expect_match(page_data(run)$working[[2]], paste(label, "has the least label"), fixed = TRUE)
  expect_false(any(grepl("https?:|src=", readLines(animate_run(run, withr::local_tempfile())))))
  skip_on_os("windows")
  descent <- gradient_descent(bowl, stats::setNames(3:4, c("S\u00e3o", "b")), K = 2)
  path <- withr::local_tempfile()
  withr::with_locale(c(LC_CTYPE = "C"), animate_run(descent, path))
  expect_false(any(grepl("U+00", readLines(path), fixed = TRUE, useBytes = TRUE)))
})

test_that("a very long run is thinned, a path is written once, and large data are packed", {
  run <- gradient_descent(bowl, c(3, 4), 0.001, 30000)
  steps <- animated_steps(list(run), 29999, NULL)
  expect_equal(c(length(steps), steps[[1001]], max(steps)), c(2000, 1000, 29999))
  cells <- function(steps) length(page_data(run, steps = steps)$tables$shapes$x$cells)
  expect_lt(cells(20001:20020) - cells(20001), 30000)
  expect_identical(page_data(run, steps = 0, main = strrep("a", 3e6))$title, strrep("a", 3e6))
})

test_that("bad input is named, before any work", {
  run <- gradient_descent(bowl, c(3, 4))
  expect_bad_argument(animate_run(1, tempfile()), "x")
  expect_bad_argument(animate_run(run), "path")
  expect_bad_argument(animate_run(run, file.path(tempfile(), "run.html"), steps = -1), "path")
  expect_bad_argument(animate_run(run, tempfile(), steps = 500), "steps")
  expect_bad_argument(animate_run(run, tempfile(), layout = diag(2)), "layout")
  expect_bad_argument(animate_run(run, tempfile(), xlim = 1), "xlim")
})
