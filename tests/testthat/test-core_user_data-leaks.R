# The value of the code as a script would make it: within a function that has a secret of its own,
# and with source references to a file that holds another.
in_script <- function(code) {
  script <- c(
    "# SECRET in a comment",
    "function() {",
    "  token <- 'SECRET'",
    "  d <- data.frame(name = 'SECRET', cars, g = 1:2, row.names = paste('SECRET', 1:50))",
    "  cfg <- list(password = 'SECRET', k = 2, deep = list(key = 'SECRET', k = 3))",
    "  box <- list2env(cfg)",
    "  groups <- split(d, d$g)",
    "  k <- 2",
    "  column <- 'dist'",
    "  gaps <- function(p, data, ...) { data$dist - p[1] - p[2] * data$speed }",
    "  loss <- function(p) { -sum(dnorm(gaps(p, d), 0, 5 * cfg$deep$k, log = TRUE)) }",
    deparse(code),
    "}"
  )
  eval(parse(text = script, keep.source = TRUE), globalenv())()
}

has_secret <- function(object) length(grepRaw("SECRET", serialize(object, NULL), fixed = TRUE)) > 0

reloaded <- function(object) unserialize(serialize(object, NULL))

test_that("no class of object carries a secret, and each works once it is read back", {
  withr::local_pdf(NULL)
  withr::local_seed(1)
  objects <- in_script(quote({
    wall <- function(p) p[2] - cfg$k
    fit <- minimize(loss, c(0, 1))
    fragile <- function(p, unused) if (p[2] < 0) stop("negative") else loss(p)
    try(gradient_descent(fragile, c(0, 9), unused = token), silent = TRUE)
    list(
      fit = fit, summary = summary(fit), profile = profile(fit), steps = show_steps(fit),
      last = last_run(), descent = gradient_descent(loss, c(0, 1), 1e-3, 3),
      root = newton_raphson(function(x) x^2 - cfg$k, 1),
      interval = interval_search(function(x) (x - box$k)^2, 0, 8),
      model = minimize(
        function(v) sum(abs(gaps(v$p, d))), list(p = c(0, 1)),
        constraints = function(v) list(v$p[2] <= cfg$k)
      ),
      curve = least_squares(dist ~ a * sapply(speed, function(s) s^cfg$k), c(a = 1), d),
      members = least_squares(d[["dist"]] ~ a * d[, "speed"], c(a = 1)),
      residuals = least_squares(gaps, c(0, 1), d, unused = token),
      network = neural_network(dist ~ . - name - g + I(speed^cfg$k), d, K = 3),
      taylor = taylor_polynomial(function(x) x^k, 1, 2),
      plane = taylor_polynomial(loss, c(0, 1), 2), richardson = richardson(function(x) x^k, 1),
      objective = objective(function(p, set, unused) loss(p) + set$k, 1:2, set = cfg, unused = d),
      callback = objective(function(p) sum(unique(sapply(p, function(q) q * cfg$k))), 1:2),
      landscape = landscape(loss, c(0, 0), 4, inequality = wall),
      kkt = check_kkt(loss, c(0, 2), inequality = wall), point = classify_point(loss, c(0, 2)),
      points = stationary_points(loss, c(-30, 0), 9, starts = 3),
      convexity = check_convexity(loss, c(0, 0), 4, samples = 5),
      gradient = check_gradient(loss, 1:2, function(p) p * cfg$k),
      comparison = compare_runs(fit, newton_descent(loss, c(0, 1), K = 2)),
      starts = multi_start(fragile, starts = rbind(0:-1, c(-17, 4)), unused = d),
      global = minimize_global(loss, c(0, 0), 4, K = 3, inequality = wall, polish = TRUE),
      annealing = simulated_annealing(loss, c(0, 1), K = 5, neighbourhood = function(p) p + cfg$k),
      genetic = genetic_algorithm(loss, c(0, 0), 4, K = 2, repair = function(p) pmin(p, cfg$k)),
      watched = minimize(loss, c(0, 1), control = list(callback = function(state) is.null(token)))
    )
  }))
  expect_identical(names(Filter(has_secret, objects)), character())
  saved <- reloaded(objects)
  for (name in names(saved)) {
    expect_output(print(saved[[name]]))
    plots <- paste0("plot.", class(saved[[name]])) %in% ls(asNamespace("optimlab"))
    if (any(plots) && !(name %in% c("objective", "callback"))) expect_silent(plot(saved[[name]]))
  }
  line <- lm(dist ~ speed, cars)
  expect_equal(unname(vcov(saved$fit)), unname(vcov(line)) * (15 / sigma(line))^2)
  expect_equal(unname(confint(saved$residuals, method = "profile")), unname(confint(line)))
  expect_equal(predict(saved$curve, list(speed = 3)), 9 * coef(saved$curve)[[1]])
  expect_equal(c(vcov(saved$members)), c(vcov(lm(dist ~ speed - 1, cars))))
  expect_equal(predict(saved$network, cars), predict(saved$network), ignore_attr = TRUE)
  expect_equal(saved$taylor(3), 9)
  expect_equal(minimize(saved$objective, 1:2)$x_opt, unname(coef(line)))
  expect_equal(saved$callback$gradient(1:2), c(2, 2))
})

# Whether the result has a secret. What it keeps must give the values of the function as it was.
leaks <- function(code) {
  f <- in_script(call("function", formals(function(p) NULL), bquote(sum(p * .(code)))))
  run <- gradient_descent(f, 1, K = 1)
  kept <- attr(reloaded(run), "objective")
  expect_identical(c(kept(2), kept(-3)), c(f(2), f(-3)), label = deparse1(code))
  has_secret(run)
}

test_that("only the members that can be read are kept, however they are reached", {
  for (code in expression(
    d$dist, d$sp, d[["dist"]], d[, "dist"], d[[column]], d[[2]], d[, 3], d[d$g == 1, "dist"],
    d[d$g == 1, ]$dist, d[2:3, ][[3]], with(d, dist / speed * k), with(box, k), box$deep$k,
    nrow(d) + ncol(d) + length(cfg), cfg[["deep"]][["k"]], unlist(cfg["k"]), get("k"),
    get("k", envir = box), get(column, d), unlist(mget("k", inherits = TRUE)),
    subset(d, speed > 9)$dist, eval(quote(dist), d), groups[[2]]$dist,
    sapply(groups, function(group) mean(group$dist)), vapply(groups, gaps, numeric(25), p = 1:2),
    sapply(split(d, d$g), function(group) group$dist), sapply(1:3, function(i) d$dist[i]),
    sapply(c("dist", "speed"), function(name) d[[name]]), (function(...) gaps(1:2, ...))(d),
    if (p > 0) d$dist else d$speed, Vectorize(function(i) cfg$k * i)(1:2),
    (function(table = d) table$dist)(), (function() d)()$dist,
    local({
      copy <- d
      copy$twice <- 2 * copy$dist
      copy$twice + copy$speed
    }),
    local({
      total <- 0
      for (i in seq_len(nrow(d))) total <- total + d[i, "dist"]
      for (group in groups) total <- total + group$speed[1]
      total
    })
  )) {
    expect_false(leaks(code), label = deparse1(code))
  }
})

test_that("what cannot be followed is kept whole", {
  for (code in expression(
    nchar(as.matrix(d)), d[[paste0("di", "st")]], get(tolower("K")), eval(parse(text = "cfg$k")),
    d["SECRET 7", "dist"], as.matrix(d[, -1])["SECRET 7", ], rowSums(d[2:3]), nchar(names(cfg)),
    cfg[[c("deep", "k")]], do.call(gaps, list(1:2, d)), do.call("gaps", list(1:2, d)),
    coef(lm(dist ~ speed, d)), model.matrix(~speed, d), nrow(model.frame(dist ~ ., d)),
    d$speed + (function() get("d", parent.frame())$dist)(), length(ls(box)), d[5, ][[2]],
    (function(name) if (name == "g") d[[name]] + Recall("dist") else d[[name]])("g"),
    local({
      copy <- d
      copy$name <- NULL
      copy[[1]]
    }),
    local({
      name <- "speed"
      (function() name <<- "dist")()
      d[[name]]
    }),
    local({
      `%>%` <- function(a, b) { # nolint: object_name_linter.
        eval(as.call(append(as.list(substitute(b)), list(a), 1)))
      }
      1:2 %>% gaps(d)
    })
  )) {
    leaks(code)
  }
})
