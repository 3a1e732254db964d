# What the translator asks about classes and methods. C++ calls these by name.

# Whether the user has an S3 method that `generic` would pick for plain numbers.
has_numeric_method <- function(generic, environment) {
  methods <- paste0(generic, ".", numeric_classes)
  visible <- mget(methods, environment, ifnotfound = list(NULL), inherits = TRUE)
  has_users_function(c(visible, registered_methods(methods)))
}

numeric_classes <- c("double", "numeric", "integer", "logical", "matrix", "array", "default")

registered_methods <- function(names) {
  mget(names, baseenv()[[".__S3MethodsTable__."]], ifnotfound = list(NULL))
}

has_users_function <- function(values) {
  for (value in values) if (is.function(value) && !is_part_of_r(value)) return(TRUE)
  FALSE
}

is_part_of_r <- function(fun) {
  is.primitive(fun) || environmentName(environment(fun)) %in% r_packages
}

r_packages <- c("base", "stats", "utils")

# Whether the user has a method of one of R's generics whose name has this ending, such as ".ts".
has_class_method <- function(ending, environment) {
  groups <- c("Ops", "Math", "Summary")
  # Those of data.table only give the result its class again, and those of Surv signal an error.
  is_harmless <- ending %in% c(".data.table", ".Surv")
  registered <- if (!is_harmless) registered_methods(paste0(groups, ending))
  if (has_users_function(registered)) return(TRUE)
  while (!identical(environment, emptyenv()) && !identical(environment, baseenv())) {
    if (isNamespace(environment) && is_part_of_r(as.function(list(NULL), environment))) break
    if (holds_method(environment, ending, groups)) return(TRUE)
    if (identical(environment, globalenv())) break
    environment <- parent.env(environment)
  }
  FALSE
}

holds_method <- function(environment, ending, groups) {
  names <- names(environment)
  names <- names[endsWith(names, ending) & names != ending]
  if (length(names) == 0) return(FALSE)
  names <- names[vapply(names, exists, NA, environment, mode = "function", inherits = FALSE)]
  generics <- substr(names, 1, nchar(names) - nchar(ending))
  any(generics %in% groups | vapply(generics, exists, NA, asNamespace("stats"), mode = "function"))
}

# Whether `$` or `[[` has a method for a list of these classes, in R or in a package.
has_member_method <- function(classes) {
  # Our own only adds other names for fields.
  classes <- setdiff(classes, "optimlab_result")
  methods <- c(paste0("$.", classes), paste0("[[.", classes))
  any(methods %in% c(names(baseenv()[[".__S3MethodsTable__."]]), names(baseenv())))
}

# R's function behind an S4 generic to which only the Matrix package has added, or NULL. For
# that package's own expm(), the name of its entry in the translator's table.
behind_generic <- function(generic) {
  methods <- environment(generic)[[".MTable"]]
  package <- c(attr(generic, "package"), "")[[1]]
  own <- package == "Matrix" && attr(generic, "generic") == "expm"
  if (!(own || package %in% r_packages) || !is.environment(methods)) return(NULL)
  homes <- vapply(as.list(methods), function(method) {
    if (is.primitive(method)) "base" else environmentName(topenv(environment(method)))
  }, "")
  if (!all(homes %in% c(r_packages, "methods", "Matrix"))) return(NULL)
  if (own) quote(.Matrix_expm) else getExportedValue(package, attr(generic, "generic"))
}

# Whether Vectorize() made this function, with its options as they are by default.
is_vectorized <- function(f) {
  scope <- environment(f)
  identical(body(f), body(Vectorize(function(x) x))) && isTRUE(scope$SIMPLIFY) &&
    isTRUE(scope$USE.NAMES) && identical(parent.env(scope), .BaseNamespaceEnv)
}

# Whether approxfun(), splinefun(), stepfun() or ecdf() made this function.
is_interpolant <- function(f) {
  if (!identical(parent.env(environment(f)), asNamespace("stats"))) return(FALSE)
  models <- list(
    stats::approxfun(1:2, 1:2), stats::splinefun(1:2, 1:2), stats::stepfun(1, 1:2),
    stats::splinefunH(1:2, 1:2, 1:2)
  )
  any(vapply(models, function(model) identical(body(model), body(f)), NA))
}

# The further arguments of `.interpolated`, if approxfun() made `f` of lines or of steps.
knots_of <- function(f) {
  made <- environment(f)
  plain <- identical(body(f), body(stats::approxfun(1:2, 1:2))) && length(made$x) > 1 &&
    !anyNA(made$y) && (made$method == 1 || made$f == 0)
  if (plain) list(made$x, made$y, made$method == 1, made$yleft, made$yright) else list()
}

# The formula of a model of lm() or glm(), if its methods can run no other code of the user's.
formula_of_model <- function(model) {
  own_code <- !all(vapply(Filter(is.function, as.list(model$family)), is_part_of_stats, NA))
  plain <- all(class(model) %in% c("lm", "glm", "mlm", "aov")) && !is.null(model$model) &&
    is.null(model$call$offset) && is.environment(environment(model$terms))
  if (plain && !own_code) stats::formula(model$terms)
}

is_part_of_stats <- function(f) identical(topenv(environment(f)), asNamespace("stats"))

# The stored entries of a sparse matrix or of its transpose, with positions from 0.
sparse_entries <- function(A, transposed) {
  diagonal <- seq_len(A@Dim[[1]]) - 1L
  stored <- !inherits(A, "ddiMatrix")
  row <- if (stored) A@i else diagonal[seq_along(A@x)]
  column <- if (stored) rep(seq_len(A@Dim[[2]]) - 1L, diff(A@p)) else row
  entries <- cbind(row, column, A@x)
  if (identical(attr(A, "diag"), "U")) entries <- rbind(entries, cbind(diagonal, diagonal, 1))
  if (inherits(A, "dsCMatrix")) entries <- rbind(entries, entries[row != column, c(2, 1, 3)])
  axes <- if (transposed) 2:1 else 1:2
  list(
    row = entries[, axes[[1]]], column = entries[, axes[[2]]], value = as.double(entries[, 3]),
    rows = A@Dim[[axes[[1]]]], columns = A@Dim[[axes[[2]]]]
  )
}
