towns <- c(
  "Oslo", "Newcastle upon Tyne", "A & B", "<North>", "Llanfairpwllgwyngyllgogerych", "Graz",
  "Clermont-Ferrand", "Freiburg im Breisgau"
)
town_roads <- data.frame(
  from = towns[c(1, 1, 1, 2, 2, 3, 3, 4, 5, 5, 6, 7)],
  to = towns[c(2, 3, 4, 3, 5, 4, 6, 7, 6, 8, 8, 8)],
  capacity = c(120, 95, 140, 210, 150, 45, 110, 190, 65, 180, 40, 175)
)
deep_tree <- function() {
  rows <- rbind(c(7, 5, 4), c(3, 8, 6))
  branch_and_bound(lp_model(rows, c(38, 41), c(12, 14, 10), integer = TRUE))
}

# The boxes of a picture's texts in ems, as a PDF device measures them, with the box around each.
measured_texts <- function(picture) {
  withr::local_pdf(NULL)
  plot.new()
  boxes <- function(layers, box, xlim, ylim) {
    lapply(layers[kinds_of(layers) == "text"], function(layer) {
      measure <- function(f) {
        6 * f(layer$data$label, "inches", cex = layer$size, font = 1 + (layer$role == "main"))
      }
      sides <- list(measure(strwidth), measure(strheight))[if (layer$angle == 0) 1:2 else 2:1]
      left <- box[[1]] + box[[3]] * (layer$data$x - xlim[[1]]) / diff(xlim) - layer$adj * sides[[1]]
      top <- box[[2]] + box[[4]] * (ylim[[2]] - layer$data$y) / diff(ylim) - sides[[2]] / 2
      inside <- left >= box[[1]] & left + sides[[1]] <= box[[1]] + box[[3]] & top >= box[[2]] &
        top + sides[[2]] <= box[[2]] + box[[4]]
      data.frame(
        text = layer$data$label, size = layer$size, left = left, right = left + sides[[1]],
        top = top, bottom = top + sides[[2]], inside = inside
      )[seq_len(nrow(layer$data)), ]
    })
  }
  size <- picture$size
  do.call(rbind, flattened(lapply(picture$panels, function(panel) {
    c(
      boxes(panel$layers, panel$box, panel$xlim, panel$ylim),
      boxes(c(panel$around, panel$rulers), c(0, 0, size), c(0, size[[1]]), c(-size[[2]], 0))
    )
  })))
}

test_that("text keeps its size, stays inside and covers no other, on paper and on a phone", {
  products <- c("dining tables" = 9, "kitchen cabinets" = 7, "rocking chairs" = 4)
  named <- c("advertising budget in thousands of euros" = 3, "interest rate for each year" = 4)
  scenes <- list(
    flow = step_scene(maximum_flow(town_roads, "Oslo", towns[[8]], directed = FALSE), 2),
    floyd = step_scene(floyd_warshall(stats::setNames(town_roads, c("from", "to", "km"))), 3),
    tableau = step_scene(simplex_algorithm(rbind(1:3, 3:1, 2), c(9, 11, 8), products), 1),
    tree = step_scene(deep_tree(), 30),
    table = traced_scene(knapsack(products, c(10, 20, 30), 50, "dynamic")),
    bags = traced_scene(knapsack(products, c(1, 20, 30), c(25, 40))),
    search = step_scene(steepest_descent(bowl, named), 1),
    program = program_scene(objective(function(x) sin(x[1] * x[2]) + exp(x[1]), c(1, 2)))
  )
  for (name in names(scenes)) {
    for (size in list(c(42, 30), c(24, NA), c(80, 45))) {
      texts <- measured_texts(scene_layout(size[[1]], size[[2]])(scenes[[name]]))
      overlaps <- with(texts, outer(left, right, "<") & outer(right, left, ">") &
                         outer(top, bottom, "<") & outer(bottom, top, ">"))
      expect_gt(nrow(texts), 5)
      expect_gte(min(texts$size), 0.75)
      expect_identical(texts$text[!texts$inside | rowSums(overlaps) > 1], character(), label = name)
    }
  }
})

test_that("panels stack on a narrow picture, and stand side by side on a wide one", {
  scene <- step_scene(steepest_descent(bowl, c(3, 4)), 1)
  boxes <- function(...) sapply(scene_layout(...)(scene)$panels, `[[`, "box")
  expect_gt(boxes(24)[2, 2], sum(boxes(24)[c(2, 4), 1]))
  expect_gt(boxes(20, 40)[2, 2], sum(boxes(20, 40)[c(2, 4), 1]))
  expect_gt(boxes(50, 30)[1, 2], sum(boxes(50, 30)[c(1, 3), 1]))
})

test_that("wrapping keeps every letter, within the width", {
  texts <- c(towns, strrep("\u6771\u4eac", 5), "two\nlong lines", "")
  lines <- wrapped(texts, 6)
  expect_identical(gsub("[ \n]", "", lines), gsub("[ \n]", "", texts))
  expect_lte(largest_extent(lines)[[1]], 6)
  expect_identical(lines[[2]], "Newcastle\nupon Tyne")
  expect_match(wrapped(strrep("word ", 1e4), 6, 2), "^word word\nword.*[.]{3}$")
})

test_that("the ink in boxes is counted as by brute force", {
  withr::local_seed(1)
  places <- function(n, most) complex(real = runif(n, 0, most), imaginary = runif(n, 0, most))
  ink <- places(3000, 20)
  centre <- places(200, 20)
  half <- places(200, 3)
  within <- function(margin) {
    apart <- outer(centre, ink, "-")
    rowSums(abs(Re(apart)) < Re(half) + margin & abs(Im(apart)) < Im(half) + margin)
  }
  counts <- ink_within(ink, centre, half)
  expect_true(all(counts >= within(0) & counts <= within(ink_spacing)))
})

test_that("a label keeps off the current step, and one without room is reported", {
  frame <- list(xlim = c(0, 10), ylim = c(0, 10), size = c(10, 10))
  step <- scene_layer("lines", cbind(5, c(-1e300, 5, 20)), best_colour)
  placed <- with_labels_placed(c(step, label_layer(cbind(5, 5), "name")), frame)
  expect_gt(abs(placed[[2]]$data$x - 5), 1)
  crowd <- with_labels_placed(label_layer(cbind(rep(5, 40), 5), 101:140, rank = 1:40), frame)
  shown <- crowd[kinds_of(crowd) == "text"][[1]]$data$label
  expect_true("140" %in% shown)
  expect_match(notes_in(crowd), paste(40 - length(shown), "more labels"))
})

test_that("a large table shows the cells of the step, and the traceback", {
  run <- knapsack(c(60, 100, 120), c(10, 20, 30), 50, "dynamic")
  expect_true(all(c("50", "20", "220", "...") %in% texts_of(traced_scene(run, step = 3))))
  arrows <- Find(function(layer) layer$kind == "arrows", layers_of(traced_scene(run)))
  expect_identical(nrow(arrows$data), 3L)
  expect_equal(table_window(rep(1, 20), c(20, 3), 6), c(NA, 2, 3, NA, 20))
  idle <- knapsack(c(5, 1), c(3, 4), 5, "dynamic")
  expect_identical(traced_scene(idle, step = 2)$subtitle, "Item 2 improves no cell")
})

test_that("a tree keeps the numbers of its nodes", {
  run <- deep_tree()
  tree <- lp_result_scene(run, "tree")
  expect_true(all(paste0("P", run$tree$node) %in% sub("\n.*", "", texts_of(tree))))
  small <- panel_contents(milp_tree_scenes(run)(20), c(14, 12))
  labels <- unlist(lapply(small$layers, function(layer) layer$data$label))
  expect_true(paste0("P", run$tree$node[run$tree$visit == 20]) %in% labels)
})

test_that("a run that diverges does not set the axes", {
  valley <- function(x) (1 - x[1])^2 + 5 * (x[2] - x[1]^2)^2
  wild <- suppressWarnings(gradient_descent(valley, c(-1.5, 1.5)))
  newton <- newton_descent(valley, c(-1.5, 1.5))
  scene <- comparison_scene(compare_runs(wild, newton), NULL, NULL, NULL, NULL)
  expect_equal(scene$xlim, padded_range(newton$x_hist[, 1]))
  expect_match(texts_of(scene), "gradient descent diverges", all = FALSE)
  growing <- gradient_descent(bowl, c(3, 4), a = 1.2)
  expect_lt(max(abs(result_scene(growing)$ylim)), 50)
  expect_lt(max(abs(walkthrough(growing)$scenes(list(steady = TRUE))(50)$panels[[1]]$ylim)), 50)
})

test_that("contours have round levels, and one passes through the point of a step", {
  grid <- grid_of(function(points) rowSums(points^2), list(c(-7, 9), c(-3, 8)), 80)
  levels <- contour_levels(grid$z)
  expect_gt(length(levels), 6)
  expect_equal(levels, signif(levels, 2))
  expect_true(all(levels[levels > 10] %% 5 == 0))
  curve <- keyed(step_scene(gradient_descent(bowl, c(3, 4)), 1), "f = 17.12")
  expect_near(range(curve$x^2 / 8 + curve$y^2, na.rm = TRUE), c(17.125, 17.125), 0.01)
  kkt <- check_kkt(function(x) sum(x^2), c(0.5, 0.5), inequality = function(x) 1 - sum(x))
  expect_gt(nrow(keyed(test_scene(kkt, NULL), "f = 0.5")), 20)
})

test_that("a function that ripples too finely shows its lower envelope", {
  drawn <- sampled(slice_through(schaffer, c(0, 0), 1:2), list(c(-20, 20), c(-20, 20)), TRUE)
  floor <- 0.5 - 0.5 / (1 + 0.001 * outer(drawn$x^2, drawn$y^2, "+"))^2
  expect_near(c(drawn$z), c(floor), 0.04)
})

test_that("darker is lower in a linear program too", {
  square <- cbind(c(0, 1, 1, 0), c(0, 0, 1, 1))
  bands <- region_layers(square, c(1, 1))
  expect_true(all(diff(colSums(col2rgb(c(bands[[1]]$fill, bands[[2]]$fill)))) > 0))
})

test_that("every family is drawn by base graphics and by ggplot2, also when small", {
  skip_if_not_installed("ggplot2")
  runs <- teaching_runs()[c("steepest", "solid", "branches", "table", "flow", "tour", "genetic")]
  for (inches in list(c(7, 5), c(2, 2))) {
    withr::local_pdf(NULL, width = inches[[1]], height = inches[[2]])
    for (run in runs) {
      expect_silent(plot(run, step = 1, main = expression(x^2), cex.main = 1.5))
      expect_silent(print(ggplot2::autoplot(run, step = 1)))
    }
  }
})

test_that("what is added to a plot lands on its coordinates", {
  withr::local_pdf(NULL)
  plot(gradient_descent(bowl, c(3, 4)), xlim = c(-1, 4), ylim = c(0, 5))
  expect_equal(par("usr"), c(-1, 4, 0, 5))
  expect_equal(grconvertX(c(-1, 4), "user", "nfc"), par("plt")[1:2])
  expect_null(text_block(with_words(list(title = "t"), list(ann = FALSE))$title))
  expect_bad_argument(plot(gradient_descent(bowl, 3:4), "convergence", ylim = 0:1), "ylim")
  expect_bad_argument(plot(knapsack(1:2, 1:2, 2), layout = diag(2)), "layout")
  expect_bad_argument(plot(spanning_tree(town_roads[1:2]), xlim = 0:1), "xlim")
})
