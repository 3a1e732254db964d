# What the `f` of a fit is, as a statistical model: read from its program, or said by the user.

# The value of `f` as it was read may differ from R's by this share, which allows for the usual
# tolerances of R's numerical methods.
same_reading <- 1e-3

# A list of:
# * `form`, a name from src/fit/likelihood.h, or "unread" with the `obstacle` if `f` has no program;
# * `scale`, the factor by which `f` exceeds a negative log-likelihood or a sum of squares;
# * `weights` and `responses` of the observations, which may be empty;
# * `terms`, a map with a value for each observation, or NULL.
fit_reading <- function(object, likelihood = NULL) {
  if (is_least_squares(object)) {
    if (!is.null(likelihood) && !isTRUE(likelihood)) {
      abort("likelihood", "`likelihood` is for a result of `minimize()`, not of `least_squares()`.")
    }
    return(list(form = "squares", scale = 1, weights = as.double(object[["weights"]])))
  }
  said <- check_likelihood(if (is.null(likelihood)) object[["likelihood"]] else likelihood)
  reading <- program_reading(object)
  if (is.null(said)) reading else as_declared(reading, said)
}

as_declared <- function(reading, said) {
  if (isFALSE(said)) return(list(form = "denied", scale = 1))
  reading$is_declared <- TRUE
  is_plain <- reading$form == "squares" && reading$scale != 0.5 && all(reading$weights == 1)
  if (isTRUE(said) && (is_plain || reading$form %in% c("likelihood", "presumed"))) {
    if (!is_plain) reading$form <- "likelihood"
    return(reading)
  }
  # The terms of a sum of squares are its residuals.
  if (reading$form == "squares" && !is.null(reading$terms)) reading$squared <- reading$scale
  reading[c("form", "scale")] <- list("likelihood", as.double(said))
  reading
}

check_likelihood <- function(said) {
  if (identical(said, "deviance")) return(2)
  is_factor <- is_number(said) && said > 0 && said < Inf
  if (!(is.null(said) || isTRUE(said) || isFALSE(said) || is_factor)) {
    abort_expected("likelihood", "TRUE, FALSE, \"deviance\" or a positive number", said)
  }
  said
}

program_reading <- function(object) {
  f <- fit_objective(object)
  x <- object$x_opt
  if (is_marginal(f)) return(list(form = "likelihood", scale = 1))
  attempt <- if (is.null(attr(f, "native"))) {
    compile_with(function(report) cpp_compile_likelihood(f, x, object$maximize, report))
  } else {
    list(reason = "it is native code")
  }
  gap <- abs(attempt$program$value - object$f_opt)
  if (is.null(attempt$approximates) && isTRUE(gap > same_reading * (1 + abs(object$f_opt)))) {
    attempt <- list(reason = "its program does not give R's value at the estimates")
  }
  reading <- attempt$program
  if (is.null(reading)) return(list(form = "unread", scale = 1, obstacle = obstacle(attempt)))
  if (reading$size > 0) {
    none <- rep(NaN, reading$size)
    frame <- call_frame(list(terms = function_of_point(quote(none), list(none = none))), list())
    reading$terms <- list(
      name = "terms", frame = frame, x = x, program = reading$program,
      value = cpp_program_values(reading$program, x, FALSE)
    )
    reading$exact <- is.null(attempt$reason)
    if (is.null(reading$terms$value) || anyNA(reading$terms$value)) reading$terms <- NULL
  }
  reading
}

# The `scale` and the `responses` of the joint density within a marginal likelihood, or NULL.
joint_reading <- function(marginal) {
  home <- environment(marginal)
  model <- home$model
  translate <- function(report) cpp_compile_likelihood(home$f, model$start, model$maximize, report)
  reading <- compile_with(translate)$program
  cpp_release(reading$program)
  reading
}

is_recognised <- function(reading) reading$form %in% c("likelihood", "squares")

has_likelihood <- function(reading) is_recognised(reading) || reading$form == "presumed"

# Why there are no standard errors, and what to do about it.
unrecognised_text <- function(reading, maximize) {
  level <- paste0(if (!maximize) "negative ", "log-likelihood")
  why <- switch(reading$form,
    presumed = paste0("`f` looks like a ", level, ", but is not made of R's densities alone."),
    penalised = "`f` has a penalty or a prior, so its curvature gives no valid standard errors.",
    weighted = paste(
      "`f` has weights that are not whole numbers, so they are no frequencies.",
      "For sampling weights, give `type = \"sandwich\"`."
    ),
    ambiguous = paste0("`f` could be a ", level, ", or a multiple of one such as a deviance."),
    unread = paste0("`f` cannot be read as a likelihood", reading$obstacle),
    denied = "`likelihood` is FALSE.",
    paste0("`f` is not recognised as a ", level, " or a sum of squared residuals.")
  )
  paste0(
    why, "\nIf `f` is the ", level, ", give `likelihood = TRUE`. If it is twice that, give ",
    "`likelihood = \"deviance\"`."
  )
}

# How `f` is taken, to follow "Taking f as".
reading_text <- function(reading, maximize) {
  if (reading$form == "squares") return("a sum of squared residuals")
  if (!has_likelihood(reading)) return("a sum over independent observations")
  level <- paste0("a ", if (!maximize) "negative ", "log-likelihood")
  scale <- reading$scale
  if (scale == 1) return(level)
  if (scale < 1) return(paste(level, "divided by", format(1 / scale)))
  paste(format(scale), "times", level)
}
