# Usual curves, each with a start near its best fit. The benchmarks fit them from all ones.

curve_case <- function(.model, .data, ...) {
  list(model = .model, data = as.data.frame(.data), near = c(...))
}

# The response is the curve at the given parameters, plus noise as a share of its spread.
simulated_curve <- function(model, x, ..., noise = 0.04) {
  truth <- eval(model[[3]], c(list(x = x), list(...)))
  y <- truth + stats::rnorm(length(x), 0, noise * stats::sd(truth))
  curve_case(model, data.frame(x, y), ...)
}

observed_curves <- function() {
  treated <- datasets::Puromycin[datasets::Puromycin$state == "treated", ]
  run <- datasets::DNase[datasets::DNase$Run == 1, ]
  chick <- datasets::ChickWeight[datasets::ChickWeight$Chick == 6, ][-1, ]
  census <- data.frame(year = seq(1790, 1970, 10), pop = c(datasets::uspop))
  list(
    enzyme = curve_case(rate ~ a * conc / (b + conc), treated, a = 200, b = 0.1),
    oxygen = curve_case(demand ~ a * (1 - exp(-b * Time)), datasets::BOD, a = 20, b = 0.5),
    braking = curve_case(dist ~ a * speed^b, datasets::cars, a = 0.5, b = 1.5),
    timber = curve_case(Volume ~ a * Girth^b * Height^c, datasets::trees, a = 0.002, b = 2, c = 1),
    assay = curve_case(density ~ a / (1 + exp((b - log(conc)) / c)), run, a = 2, b = 1.5, c = 1),
    hill = curve_case(density ~ d + a * conc^c / (b^c + conc^c), run, a = 2, b = 4, c = 1, d = 0),
    orange = curve_case(
      circumference ~ a / (1 + exp((b - age) / c)), datasets::Orange, a = 190, b = 700, c = 350
    ),
    pine = curve_case(
      height ~ a + (b - a) * exp(-exp(c) * age), datasets::Loblolly, a = 100, b = -8, c = -3
    ),
    drug = curve_case(
      conc ~ a * exp(-b * time) + c * exp(-d * time),
      datasets::Indometh[datasets::Indometh$Subject == 1, ], a = 2, b = 1.8, c = 0.2, d = 0.17
    ),
    oral = curve_case(
      conc ~ a * (exp(-b * Time) - exp(-c * Time)),
      datasets::Theoph[datasets::Theoph$Subject == 1, ], a = 11, b = 0.05, c = 1.8
    ),
    uptake = curve_case(
      uptake ~ a * (1 - exp(-b * (conc - c))), datasets::CO2[1:7, ], a = 38, b = 0.01, c = 50
    ),
    chick = curve_case(
      weight ~ a - b * exp(-exp(c) * Time^d), chick, a = 160, b = 110, c = -6, d = 2.6
    ),
    vapour = curve_case(
      pressure ~ exp(a - b / (temperature + c)), datasets::pressure, a = 18, b = 7000, c = 273
    ),
    census = curve_case(pop ~ a / (1 + exp((b - year) / c)), census, a = 315, b = 1950, c = 40),
    mileage = curve_case(mpg ~ a + b * exp(-c * disp), datasets::mtcars, a = 14, b = 35, c = 0.01),
    women = curve_case(weight ~ a * exp(b * height), datasets::women, a = 26, b = 0.025)
  )
}

simulated_curves <- function() {
  curve <- simulated_curve
  line <- function(from, to, count = 40) seq(from, to, length.out = count)
  doses <- function(from, to) rep(10^line(from, to, 10), 3)
  list(
    decay = curve(y ~ a * exp(-b * x) + c, line(0, 300), a = 80, b = 0.015, c = 12),
    lifetime = curve(y ~ a * exp(-x / b), line(0, 5e-3), a = 3e4, b = 8e-4),
    two_decays = curve(
      y ~ a * exp(-b * x) + c * exp(-d * x), line(0, 60, 60), a = 50, b = 0.5, c = 20, d = 0.04,
      noise = 0.01
    ),
    gompertz = curve(y ~ a * exp(-b * exp(-c * x)), line(0, 80), a = 900, b = 6, c = 0.08),
    logistic = curve(y ~ a / (1 + b * exp(-c * x)), line(0, 30), a = 500, b = 80, c = 0.35),
    richards = curve(y ~ a * (1 - exp(-b * x))^c, line(1, 100), a = 35, b = 0.04, c = 2.5),
    fish = curve(y ~ a * (1 - exp(-b * (x - c))), line(1, 15), a = 90, b = 0.25, c = -0.5),
    dose = curve(y ~ d + (a - d) / (1 + (x / b)^c), doses(-9, -4), a = 90, b = 3e-7, c = 1, d = 5),
    peak = curve(y ~ a * exp(-(x - b)^2 / (2 * c^2)), line(400, 700, 60), a = 12, b = 530, c = 18),
    two_peaks = curve(
      y ~ a * exp(-((x - b) / c)^2) + d * exp(-((x - e) / f)^2), line(0, 100, 100),
      a = 10, b = 30, c = 6, d = 6, e = 62, f = 10
    ),
    lorentz = curve(y ~ d + a / (1 + ((x - b) / c)^2), line(10, 50), a = 7, b = 33, c = 2, d = 1),
    wave = curve(y ~ a * sin(b * x + c) + d, line(0, 20, 80), a = 3, b = 1.9, c = 0.6, d = 10),
    season = curve(y ~ d + a * cos(2 * pi * (x - c) / b), 1:72, a = 8, b = 12, c = 7, d = 11),
    damped = curve(
      y ~ a * exp(-b * x) * cos(c * x + d), line(0, 10, 100), a = 5, b = 0.3, c = 4, d = 0.5
    ),
    haldane = curve(y ~ a * x / (b + x + x^2 / c), doses(0, 3), a = 60, b = 15, c = 200),
    ricker = curve(y ~ a * x * exp(-b * x), line(10, 2000), a = 4, b = 0.002),
    holling = curve(y ~ a * x^2 / (b^2 + x^2), line(1, 120), a = 25, b = 30),
    arrhenius = curve(y ~ a * exp(-b / x), line(290, 360, 15), a = 2e9, b = 7000),
    power = curve(y ~ a * x^b + c, line(1, 500), a = 40, b = -0.6, c = 3),
    weibull = curve(y ~ 1 - exp(-(x / a)^b), line(10, 400), a = 180, b = 2.2),
    rational = curve(y ~ (a + b * x) / (1 + c * x), line(0, 50), a = 2, b = 6, c = 0.2),
    wood = curve(y ~ a * x^b * exp(-c * x), line(5, 305), a = 15, b = 0.25, c = 0.004),
    hinge = curve(y ~ a + b * pmax(x - c, 0), line(0, 50), a = 4, b = 1.5, c = 22),
    years = curve(y ~ a * exp(b * x), 1995:2020, a = 40 * exp(-0.06 * 1995), b = 0.06)
  )
}

enzyme_curve <- function() {
  x <- rep(c(0.02, 0.06, 0.11, 0.22, 0.56, 1.1), 2)
  a <- stats::runif(1, 50, 400)
  simulated_curve(y ~ a * x / (b + x), x, a = a, b = stats::runif(1, 0.03, 0.3), noise = 0.15)
}

# Further kinds of curve, with x and y in random units.
rescaled_curves <- function() {
  draw <- function(from, to) stats::runif(1, from, to)
  long <- 10^draw(-1, 3)
  high <- 10^draw(-1, 4)
  noise <- 10^draw(-2, -1)
  x <- sort(stats::runif(sample(c(15, 30, 60), 1), 0.02, 1)) * long
  even <- seq(0, long, length.out = 80)
  curve <- function(...) simulated_curve(..., noise = noise)
  list(
    curve(y ~ (a * b + c * x^d) / (b + x^d), x, a = high / 10, b = long^2 / 9, c = high, d = 2),
    curve(
      y ~ a + (b - a) / (1 + exp((c - x) / d)), x, a = high / 5, b = high, c = long / 2,
      d = long / 12
    ),
    curve(y ~ a * exp(-exp(b - c * x)), x, a = high, b = draw(1, 3), c = draw(5, 9) / long),
    curve(y ~ a * exp(-(x / b)^c), x, a = high, b = long * draw(0.2, 0.5), c = draw(0.5, 3)),
    curve(y ~ a + b * log(x + c), x, a = high, b = high / 2, c = long / 20),
    curve(y ~ a / (1 + b * c * x)^(1 / b), x, a = high, b = draw(0.3, 0.9), c = 8 / long),
    curve(y ~ a * exp(-(log(x) - b)^2 / (2 * c^2)) / x, x, a = high, b = log(long / 3), c = 0.4),
    curve(y ~ a * sin(2 * pi * b * x + c), even, a = high, b = draw(2, 9) / long, c = draw(0, 3)),
    curve(y ~ a * pnorm((x - b) / c), x, a = high, b = long / 2, c = long / 7),
    curve(y ~ a * tanh(b * x / a) - c, x, a = high, b = 4 * high / long, c = high / 10),
    curve(y ~ a + b * pmin(x, c), x, a = high, b = 2 * high / long, c = long * draw(0.3, 0.7)),
    curve(
      y ~ a * b / (b - c) * (exp(-c * x) - exp(-b * x)), x, a = high, b = 15 / long, c = 3 / long
    ),
    curve(y ~ a + b * (x^c - 1) / c, x, a = high, b = high, c = -0.5),
    curve(y ~ a / (1 + exp(-b * (x - c))), 1960:2020, a = high, b = 0.15, c = 1995),
    curve(y ~ a / sqrt((b^2 - x^2)^2 + (c * x)^2), even, a = high, b = long / 2, c = long / 12)
  )
}

fit_from_ones <- function(case, ...) {
  suppressWarnings(suppressMessages(least_squares(case$model, case$near * 0 + 1, case$data, ...)))
}

best_from_near <- function(case) {
  gap <- call("-", case$model[[2]], case$model[[3]])
  f <- function(p) sum(eval(gap, c(as.list(p), case$data))^2)
  settings <- list(parscale = pmax(abs(case$near), case$near == 0), reltol = 1e-14, maxit = 5000)
  tryCatch(
    stats::deviance(stats::nls(case$model, case$data, case$near, list(maxiter = 500))),
    error = function(e) suppressWarnings(stats::optim(case$near, f, control = settings)$value)
  )
}
