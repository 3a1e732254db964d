#' Plot a linear, integer or quadratic program
#'
#' Draws the feasible region of a model in two or three variables, or the search tree of
#' [branch_and_bound()] for any number of variables. `ggplot2::autoplot()` draws the same plots with
#' ggplot2.
#'
#' In two variables the picture has a line for each constraint, and the region is darker where the
#' objective is lower. If both variables are integer, the points with whole coordinates are dots.
#' The plot of a result adds its path, its cuts and its optimum, and a dashed line through the
#' points that have the same value as the optimum.
#'
#' A quadratic objective is drawn by its contours. A run of the interior-point method also shows the
#' central path that it follows, provided that one of its iterates is inside the region.
#'
#' A region can have up to 500 constraints in two variables, or 40 in three. The lines are labelled
#' if there are up to 12. A tree can have up to 5,000 nodes, and each node says as much as there is
#' room for: its branch, its bound and its point, or at the least its number.
#'
#' @param x,object An [lp_model()], a [gomory_cut()], or the result of a solver that takes a model.
#' @param type `"region"`, `"tree"`, or a type of [plot.optimlab_result()]. The default is the tree
#'   if the result has one, and otherwise the region.
#' @param xlim,ylim The two ends of each axis. By default the picture holds all the vertices.
#' @param step The step of [show_steps()] to draw. That is the region beside the tableau, the region
#'   with the cuts so far, or the tree so far beside the region of the current node. Give a `type`
#'   to draw only the region or only the tree.
#' @param beside Another run on the same model, whose path is added to the region.
#' @param ... For `plot()`, graphical parameters such as `main` and `asp`.
#' @return `plot()` returns `x` invisibly, and `autoplot()` a ggplot.
#' @export
#' @examples
#' model <- lp_model(rbind(c(1, 1), c(5, 9)), c(6, 45), c(5, 8), integer = TRUE)
#' plot(model)
#' walk <- vertex_simplex(model, relax = TRUE)
#' plot(walk, asp = 1)
#' plot(solve_lp(model, method = "interior", relax = TRUE), beside = walk)
#' plot(cutting_plane(model))
#' plot(branch_and_bound(model, node_order = "best_first"))
plot.lp_model <- function(x, xlim = NULL, ylim = NULL, ...) {
  draw_scene(lp_model_scene(x, xlim, ylim), ...)
  invisible(x)
}

#' @rdname plot.lp_model
#' @export
plot.gomory_cut <- plot.lp_model

#' @rdname plot.lp_model
#' @export
plot.optimlab_lp <- function(x, type = NULL, xlim = NULL, ylim = NULL, ..., step = NULL,
                             beside = NULL) {
  scene <- lp_result_scene(x, type, xlim, ylim, ...names(), step, beside)
  if (is.null(scene)) return(NextMethod())
  draw_scene(scene, ...)
  invisible(x)
}

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.lp_model <- function(object, xlim = NULL, ylim = NULL, ...) { # nolint: object_name_linter.
  refuse_dots(...)
  scene_ggplot(lp_model_scene(object, xlim, ylim))
}

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.gomory_cut <- autoplot.lp_model # nolint: object_name_linter.

#' @rdname plot.lp_model
#' @exportS3Method ggplot2::autoplot
autoplot.optimlab_lp <- function(object, type = NULL, xlim = NULL, ylim = NULL, ..., # nolint
                                 step = NULL, beside = NULL) {
  scene <- lp_result_scene(object, type, xlim, ylim, ...names(), step, beside)
  if (is.null(scene)) return(NextMethod())
  refuse_dots(...)
  scene_ggplot(scene)
}

# NULL if the plots of any result will do.
lp_result_scene <- function(result, type, xlim = NULL, ylim = NULL, other_arguments = NULL,
                            step = NULL, beside = NULL) {
  if (!is.null(beside)) {
    return(lp_region_scene(result, xlim, ylim, lp_check_beside(beside, result, type, step)))
  }
  possible <- c(if (!is.null(result[["tree"]])) "tree", if (!is.null(drawn_model(result))) "region")
  if (is.null(type) && (is.null(possible) || any(c("coordinates", "log") %in% other_arguments))) {
    return(NULL)
  }
  if (!is.null(type) &&
      !(check_choice(type, "type", c(possible, "path", "convergence")) %in% possible)) {
    return(NULL)
  }
  if (!is.null(step)) return(lp_step_scene(result, type, xlim, ylim, step))
  switch(c(type, possible)[[1]],
    tree = c(milp_tree_scenes(result)(NULL), title = lp_title(result)),
    region = lp_region_scene(result, xlim, ylim)
  )
}

lp_step_scene <- function(result, type, xlim, ylim, step) {
  scene <- step_scene(result, step, list(xlim = xlim, ylim = ylim))
  if (identical(type, "tree")) return(c(milp_tree_scenes(result)(step), scene["title"]))
  if (is.null(type) || is.null(scene[["panels"]])) return(framed(scene, xlim, ylim))
  c(framed(scene$panels[[1 + !is.null(result[["tree"]])]], xlim, ylim), scene["title"])
}
