#' A small neural network
#'
#' @description
#' Fits a feed-forward neural network (a multilayer perceptron) to data. If the response is a
#' factor, text or logical, the network classifies. If it is numeric, the network does regression.
#'
#' The gradient of the loss comes from backpropagation, and [minimize()] or [gradient_descent()]
#' finds the weights.
#'
#' @section Scaling and starting weights:
#' The predictors are standardised. With the mean squared error, a numeric response is standardised
#' too, and the loss is in those units.
#'
#' The starting weights are drawn with R's random numbers. Different seeds can lead to different
#' local optima.
#'
#' @section Stochastic gradient descent:
#' With `batch_size`, one step of the run is an *epoch*, which is one pass through the data. In each
#' epoch the cases are shuffled with R's random numbers and cut into batches, of which the last may
#' be smaller. The gradient of each batch's mean loss then makes one update of the weights.
#'
#' There are `K - 1` epochs. `f_hist` has the loss on all the cases after each epoch, and `x_opt`
#' has the weights for which that loss was least.
#'
#' @param formula,data The response and the predictors, as for [lm()]. Rows with `NA` are dropped.
#' @param hidden The number of neurons in each hidden layer. `NULL` means no hidden layer.
#' @param ... Must be empty.
#' @param activation `"tanh"`, `"logistic"` or `"relu"`.
#' @param loss `"mse"` or `"cross_entropy"`. The default is cross-entropy for classes, and the mean
#'   squared error otherwise. With cross-entropy a numeric response must lie between 0 and 1.
#' @param decay The weight decay. The sum of the squared weights is multiplied by this and added to
#'   the loss.
#' @param method `"gradient_descent"`, or a method of [minimize()].
#' @param a The learning rate of gradient descent.
#' @param K The largest number of iterates, the start included.
#' @param update,momentum_decay,square_decay,update_epsilon For gradient descent, the update and its
#'   settings; see [gradient_descent()].
#' @param batch_size For gradient descent, the number of cases in a minibatch. With `NULL`, each
#'   gradient is that of all the cases.
#' @param control A named list of options; see [optimlab_control()].
#' @param object,x A network.
#' @param newdata A data frame of predictors. By default, the data of the fit.
#' @param type `"response"` gives classes or numbers, like the response of the fit. `"probability"`
#'   gives a matrix with a column for each class.
#' @return An [optimlab_result] of class `optimlab_network`. Its `x_opt` is the vector of all the
#'   weights, and `f_hist` has the losses. The field `weights` has a matrix for each layer, with a
#'   column for each neuron and the biases in the first row. `plot(network, "network")` draws the
#'   layers and their weights.
#' @inherit gradient_descent references
#' @export
#' @examples
#' set.seed(1)
#' gates <- data.frame(a = c(0, 0, 1, 1), b = c(0, 1, 0, 1), xor = c(0, 1, 1, 0))
#' round(predict(neural_network(xor ~ a + b, gates, hidden = 3)), 2)
#'
#' flowers <- neural_network(Species ~ ., iris, hidden = 4)
#' flowers
#' table(predict(flowers, iris), iris$Species)
#' plot(flowers, "network")
#'
#' neural_network(Species ~ ., iris, hidden = 4,
#'   method = "gradient_descent", update = "adam", a = 0.02, batch_size = 16, K = 50
#' )
neural_network <- function(formula, data, hidden = 5, ..., activation = "tanh", loss = NULL,
                           decay = 1e-4, method = "lbfgs", a = 0.1, K = 1000, control = list(),
                           update = "plain", batch_size = NULL, momentum_decay = NULL,
                           square_decay = NULL, update_epsilon = NULL) {
  refuse_dots(...)
  check_control(control, c(run_options, tolerances, "target", "max_evals", "callback", "steps"))
  given <- c(a = !missing(a), update = !missing(update), lengths(list(
    batch_size = batch_size, momentum_decay = momentum_decay, square_decay = square_decay,
    update_epsilon = update_epsilon
  )) > 0)
  if (any(given) && !identical(method, "gradient_descent")) {
    arg <- names(which.max(given))
    abort(arg, "`", arg, "` applies only to `method = \"gradient_descent\"`.")
  }
  frame <- network_frame(formula, data)
  inputs <- network_inputs(frame)
  response <- network_response(stats::model.response(frame), loss)
  hidden <- vapply(hidden, check_count, 0, "hidden", most = 1e5)
  sizes <- as.integer(c(ncol(inputs$values), hidden, ncol(response$values)))
  counts <- (utils::head(sizes, -1) + 1) * sizes[-1]
  if (sum(counts) > 1e6 || sum(sizes) * as.double(nrow(frame)) > 2e8) {
    abort(
      "hidden",
      "The network is too large: the limits are 1e6 weights, and 2e8 for neurons times rows."
    )
  }
  design <- list(
    sizes = sizes, output = response$output,
    activation = match(check_choice(activation, "activation", activations), activations)
  )
  decay <- check_positive(decay, "decay", zero = TRUE)
  objective <- cpp_network_objective(
    named_design(design), inputs$values, response$values, decay, sum(counts)
  )
  # Glorot's range keeps the neurons away from saturation at the start.
  start <- stats::runif(sum(counts), -1, 1) * rep(
    sqrt(6 / (utils::head(sizes, -1) + sizes[-1])), counts
  )
  fit <- if (!is.null(batch_size)) {
    minibatch_descent(
      objective, start, named_design(design), inputs$values, response$values, decay,
      check_update(update, a, momentum_decay, square_decay, update_epsilon),
      check_count(batch_size, "batch_size"), check_count(K, "K"), control
    )
  } else if (identical(method, "gradient_descent")) {
    gradient_descent(
      objective, start, a, K, control = control, update = update, momentum_decay = momentum_decay,
      square_decay = square_decay, update_epsilon = update_epsilon
    )
  } else {
    minimize(objective, start, method = method, K = K, control = control)
  }
  fit$weights <- unname(
    Map(matrix, split(fit$x_opt, rep(seq_along(counts), counts)), ncol = sizes[-1])
  )
  fit$model <- list(design = design, inputs = inputs[-1], response = response[-1])
  fit$outputs <- cpp_network_predict(named_design(design), inputs$values, fit$x_opt)
  attr(fit, "objective") <- NULL
  class(fit) <- c("optimlab_network", "optimlab_result")
  fit
}

# `f` is the loss on all the cases. C++ calls it with `...`, which is empty.
minibatch_descent <- function(f, x, design, inputs, targets, decay, update, batch_size, K, control,
                              ...) {
  problem <- prepare_problem(environment(), f, x, list(), control = control)
  solve <- function(problem) {
    cpp_minibatch_descent(problem, design, inputs, targets, decay, update, batch_size, K)
  }
  run_method(
    problem, paste("minibatch", update_titles[[update$name]]), K, solve,
    working = c(list(kind = "minibatch", update = update$name), update[-1])
  )
}

# Saved networks hold positions in these two, so their order is fixed.
activations <- c("tanh", "logistic", "relu")
network_outputs <- c("linear_squared", "probability_squared", "probability_entropy")

named_design <- function(design) {
  list(
    sizes = design$sizes, activation = activations[[design$activation]],
    output = network_outputs[[design$output]]
  )
}

#' @rdname neural_network
#' @importFrom stats predict
#' @export
predict.optimlab_network <- function(object, newdata = NULL, type = "response", ...) {
  refuse_dots(...)
  type <- check_choice(type, "type", c("response", "probability"))
  outputs <- object$outputs
  if (!is.null(newdata)) {
    inputs <- new_network_inputs(object$model$inputs, newdata)
    outputs <- cpp_network_predict(named_design(object$model$design), inputs, object$x_opt)
    outputs[!is.finite(rowSums(inputs)), ] <- NA
  }
  response <- object$model$response
  if (is.null(response$levels)) {
    if (type == "probability" && response$output == 1) {
      abort("type", "A regression has no probabilities.")
    }
    values <- t(t(outputs) * response$spread + response$centre)
    return(if (ncol(values) == 1) values[, 1] else `colnames<-`(values, names(response$centre)))
  }
  if (ncol(outputs) == 1) outputs <- cbind(1 - outputs, outputs)
  colnames(outputs) <- response$levels
  if (type == "probability") return(outputs)
  classes <- factor(response$levels[max.col(outputs, "first")], response$levels)
  if (response$logical) as.logical(classes) else classes
}

#' @rdname neural_network
#' @export
print.optimlab_network <- function(x, ...) {
  refuse_dots(..., passing = printing_options)
  design <- x$model$design
  cat(
    "Neural network ", paste(design$sizes, collapse = "-"), " (", activations[[design$activation]],
    "), ", counted(length(x$x_opt), "weight"), "\n",
    sep = ""
  )
  cat_heading(x)
  loss <- if (design$output == 3) "Cross-entropy" else "Mean squared error"
  cat(loss, " with decay: ", as_digits(x$f_opt), "\n", sep = "")
  cat_effort(x)
  invisible(x)
}
