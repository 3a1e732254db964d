the <- new.env(parent = emptyenv())

# Runs solve(problem) in C++ and returns finish() of what it gives. `rows` sizes the progress bar.
run_solver <- function(problem, rows, solve, finish) {
  bar <- progress_bar(problem$control$progress, rows)
  problem$progress <- bar$update
  failure <- NULL
  on.exit({
    release(problem)
    if (!is.null(bar)) bar$close()
    if (!is.null(problem$state$partial)) keep_partial(finish(problem$state$partial), failure)
  })
  result <- finish(withCallingHandlers(solve(problem), error = function(e) failure <<- e))
  if (is.null(problem$state$abridged)) announce(result, problem$control)
  if (!is.null(problem$state$first_error)) report_avoided(problem$state)
  result
}

# amend(result, raw) adds what is particular to the solver. `working` is for a method that notes its
# steps: the `kind` of walkthrough that explains them, and the settings that this needs.
run_method <- function(problem, method, rows, solve, amend = function(result, raw) result,
                       working = NULL) {
  if (!is.null(working)) problem$step_room <- step_room(problem)
  finish <- function(raw) {
    if (!raw$feasible) raw$x_opt[] <- raw$f_opt <- NA_real_
    name <- if (raw$method == "") method else raw$method
    functions <- cpp_pack(bound_functions(problem))
    result <- new_result(raw, name, problem, objective = functions$f)
    if (length(functions) > 1) attr(result, "constraints") <- functions[-1]
    if (!is.null(working)) attr(result, "working") <- c(working, raw$record)
    if (!is.null(problem$noise)) result <- with_whole_budget(result, problem$noise)
    amend(result, raw)
  }
  result <- run_solver(problem, rows, solve, finish)
  if (is.null(problem$noise)) return(result)
  keeping_if_cut_short(result, with_mean(result, problem))
}

# For a run that was given only a part of the user's time.
naming_time_limit <- function(result, max_time) {
  limit <- sprintf("time limit of %.3g seconds", max_time)
  result$message <- sub("time limit of \\S+ seconds", limit, result$message)
  result
}

# For work after a run, which must not lose it.
keeping_if_cut_short <- function(result, code) {
  on.exit(the$last_run <- result)
  force(code)
  on.exit()
  code
}

announce <- function(result, control) {
  result <- unclass(result)
  if (!is.null(result[["k_hist"]]) && isTRUE(control$history)) {
    inform(
      "thinned", "The history would pass 256 MB, so it was thinned to ", length(result$k_hist),
      " rows; `k_hist` has their iteration numbers."
    )
  }
  if (result$status == "diverged") warn("diverged", result$message)
}

keep_partial <- function(result, failure) {
  if (!is.null(failure)) {
    result$status <- "stopped"
    result$message <- paste0("An error ended the run: ", conditionMessage(failure))
  }
  the$last_run <- result
}

#' Recover a run that was cut short
#'
#' Returns the result so far of a run that you interrupted, or that an error in your function ended.
#' Both end a solver as they end any R code, so the solver returns nothing and a loop around it
#' stops too. With this function, the work is not lost.
#'
#' @return The [result][optimlab_result] of the latest run that was cut short, or `NULL` if there
#'   has been none. Its status is `interrupted`, or `stopped` after an error.
#' @export
#' @examples
#' fragile <- function(x) if (x < 1) stop("out of range") else x^2
#' try(gradient_descent(fragile, 5))
#' last_run()
last_run <- function() the$last_run
