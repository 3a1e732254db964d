# Matching vectors and matrices by their names. See ?optimlab_tables.

# Where both are named, values go by name, so that c(b = 0) can never end up applying to `a`.
in_order_of <- function(value, arg, labels) {
  at <- name_order(names(value), labels, arg)
  if (is.null(at)) value else stats::setNames(value[at], labels)
}

# Where each label is among `given`, or NULL if they go by position.
name_order <- function(given, labels, arg) {
  if (is.null(labels) || is.null(given) || is_in_order(given, labels)) return(NULL)
  at <- match_labels(labels, given)
  if (all(is.na(at)) && (say_nothing(given) || say_nothing(labels))) return(NULL)
  if (!any(anyNA(at), anyDuplicated(at) > 0, length(given) != length(labels))) return(at)
  abort_unmatched(arg, given[setdiff(seq_along(given), at)], labels[is.na(at) | duplicated(at)])
}

abort_unmatched <- function(arg, unknown, missing) {
  listed <- function(lead, names) {
    if (length(names) > 0) paste0("\n", lead, ": ", traced_listing(paste0("`", names, "`")), ".")
  }
  abort(
    arg, "The names of `", arg, "` do not match. Mend them, or use `unname()` to go by position.",
    listed("Unknown or repeated", unknown), listed("Missing", missing)
  )
}

# As V1, V2, V3 do, which tell no more than the positions.
only_count <- function(names) {
  length(names) > 0 && isTRUE(all(names == paste0(sub("1$", "", names[[1]]), seq_along(names))))
}

# quantile() names its values, but not after any variable.
is_no_name <- function(names) is.na(names) | grepl("^([0-9.]+%)?$", names)

say_nothing <- function(names) only_count(names) || all(is_no_name(names))

is_in_order <- function(given, labels) {
  identical(given, labels) ||
    (length(given) == length(labels) && all(given == labels | given == "", na.rm = TRUE))
}

# Exactly, or else but for case, stray spaces and what read.csv() does to a heading.
match_labels <- function(labels, given) {
  at <- match(labels, given, incomparables = "")
  if (!anyNA(at)) return(at)
  loose <- function(text) tolower(make.names(trimmed(enc2utf8(text))))
  spare <- replace(loose(given), c(at[!is.na(at)], which(given == "")), NA)
  ifelse(is.na(at), match(loose(labels), spare), at)
}

mostly_among <- function(labels, given) {
  length(labels) > 1 && length(given) > 0 && !anyNA(labels) &&
    mean(!is.na(match_labels(labels, given))) > 0.5
}

# The matrix, turned if the names that its rows and columns should have fit only the other way.
oriented <- function(cells, rows, columns) {
  if (is.data.frame(cells) || length(dim(cells)) != 2) return(cells)
  shared <- function(given, labels) {
    !is.null(given) && !is.null(labels) && !all(is.na(match_labels(labels, given)))
  }
  fits <- function(own) shared(rows, own[[1]]) || shared(columns, own[[2]])
  if (fits(dimnames(cells)) || !fits(rev(dimnames(cells)))) return(cells)
  if (isS4(cells)) Matrix::t(cells) else t(cells)
}

# One number is for all the variables, unless its name says that it is for one of them.
check_for_all <- function(value, arg, labels) {
  name <- names(value)
  if (length(value) != 1 || length(labels) < 2 || is.null(name)) return(value)
  if (is_no_name(name) || name == arg) return(unname(value))
  abort(
    arg, "`", arg, "` is one number, named `", name, "`, and could be for all or for only one.\n",
    "For all, use `unname()`. For one, ", if (name %in% labels) {
      "give a number for each."
    } else {
      paste0("use its name: ", traced_listing(labels, most = 6), ".")
    },
    on_new_line(did_you_mean(name, setdiff(utils::head(labels, 1000), name)))
  )
}

# A bound that names some of the variables leaves the others at `otherwise`.
with_others <- function(bound, x, otherwise) {
  if (!is.numeric(bound) || is.null(names(bound)) || length(bound) >= length(x)) return(bound)
  labels <- variable_names(x)
  at <- match_labels(names(bound), labels)
  if (anyNA(at) || anyDuplicated(at) || any(labels[at] %in% labels[duplicated(labels)])) {
    return(bound)
  }
  replace(stats::setNames(rep(otherwise, length(x)), names(x)), at, bound)
}
