# Which column of a table has which role. See ?optimlab_tables.

usual_names <- list(
  from = c("from", "source", "origin", "start", "tail", "src", "orig"),
  to = c("to", "target", "destination", "end", "head", "dest", "dst", "sink"),
  weight = c(
    "weight", "weights", "distance", "dist", "length", "len", "time", "duration", "km", "miles",
    "kilometres", "kilometers", "metres", "meters", "minutes", "mins", "min", "hours", "seconds"
  ),
  cost = c("cost", "costs", "price", "fare", "toll", "freight"),
  capacity = c("capacity", "cap", "maxload", "maxflow", "upper", "upperbound", "bandwidth"),
  lower = c("lower", "lowerbound", "min", "minimum", "minflow"),
  value = c("value", "values", "profit", "benefit", "utility", "worth", "gain", "points", "npv"),
  x = c("x", "east", "easting"), y = c("y", "north", "northing"), z = "z",
  lon = c("lon", "long", "lng", "longitude"), lat = c("lat", "latitude"),
  label = c(
    "label", "name", "names", "city", "town", "place", "location", "stop", "site", "item", "node",
    "vertex", "customer", "id", "no", "nr", "index", "idx", "row", "rowid", "rowname", "rownumber",
    "edge", "arc", "road", "route", "link", "code"
  )
)

# Words that say nothing of a column's role, unless they are all there is.
filler_words <- c(
  "id", "no", "name", "node", "vertex", "city", "station", "code", "total", "unit", "per", "edge",
  "arc", "road", "item", "travel", "driving", "shipping", "transport", "max", "coord", "coordinate",
  "pos", "in", "km", "m", "mi", "miles", "min", "mins", "minutes", "h", "hours", "s", "sec", "kg",
  "g", "t", "ton", "tons", "tonne", "tonnes", "lb", "lbs", "l", "eur", "usd", "chf", "gbp", "pln",
  "deg", "degrees", "route", "link"
)

# Each name in words, as a whole, and without its filler words.
name_keys <- function(names) {
  words <- strsplit(tolower(gsub("([a-z])([A-Z])", "\\1 \\2", names)), "[^[:alnum:]]+")
  core <- lapply(words, function(own) {
    if (all(own %in% filler_words)) utils::tail(own, 1) else own[!(own %in% filler_words)]
  })
  joined <- function(words) vapply(words, paste, "", collapse = "")
  list(words = words, whole = joined(words), core = joined(core))
}

is_called <- function(keys, names) keys$whole %in% names | keys$core %in% names

check_chosen_columns <- function(chosen, table) {
  if (is.null(chosen)) return(integer())
  chosen <- if (is.list(chosen) && all(lengths(chosen) == 1)) unlist(chosen) else chosen
  if (!is.atomic(chosen) || is.null(names(chosen)) || anyDuplicated(names(chosen))) {
    abort_expected("columns", "named by role, as in `c(weight = \"km\")`", chosen)
  }
  for (role in names(chosen)) check_choice(role, "columns", names(table$roles))
  at <- match(chosen, if (is.numeric(chosen)) seq_along(table$columns) else names(table$columns))
  if (!is.numeric(chosen)) {
    at[is.na(at)] <- match(name_keys(as.character(chosen))$whole, table$keys$whole)[is.na(at)]
  }
  at[is.na(chosen)] <- 0
  if (anyNA(at)) {
    abort(
      "columns", "`columns` names ", backticked(chosen[is.na(at)]), ", but `", table$arg, "` has ",
      backticked(names(table$columns)), "."
    )
  }
  stats::setNames(at, names(chosen))
}

check_no_columns <- function(columns, arg) {
  if (!is.null(columns)) abort("columns", "`columns` applies only if `", arg, "` is a table.")
}

table_free <- function(table) setdiff(seq_along(table$columns), c(table$used, table$chosen))

is_chosen <- function(table, role) role %in% names(table$chosen)

# The column that the user chose, or the one with the role's own name, or all with its usual names.
table_candidates <- function(table, role) {
  if (is_chosen(table, role)) return(setdiff(table$chosen[[role]], 0))
  free <- setdiff(table_free(table), row_number_column(table))
  own <- free[table$keys$whole[free] == role]
  if (length(own) > 0) own else free[is_called(table$keys, table$roles[[role]])[free]]
}

table_has <- function(table, roles) all(lengths(lapply(roles, table_candidates, table = table)) > 0)

row_number_column <- function(table) {
  first <- c(names(table$columns), "none")[[1]]
  is_axis <- first == "X" && sum(table$keys$whole == "x") == 1 && "y" %in% table$keys$whole
  if (!is_axis && grepl(unheaded, first)) 1L else integer()
}

# The free columns that only tell rows apart, whatever they hold.
table_identifiers <- function(table) {
  last_words <- vapply(table$keys$words, function(words) c(rev(words), "")[[1]], "")
  named <- table$keys$whole %in% usual_names$label |
    last_words %in% c("id", "no", "nr", "code", "name")
  intersect(c(row_number_column(table), which(named)), table_free(table))
}

# The free columns that hold numbers, and so could matter.
table_unread <- function(table) {
  Filter(function(at) {
    column <- table$columns[[at]]
    holds_numbers(column) && !(all(is_blank(utils::head(column))) && all(is_blank(column)))
  }, setdiff(table_free(table), table_identifiers(table)))
}

# Those of them that are called after no role at all.
table_unknown <- function(table) {
  setdiff(table_unread(table), which(is_called(table$keys, unlist(c(usual_names, table$roles)))))
}

# The position of the role's column, now taken, or NULL if it has none.
table_take <- function(table, role, at = table_candidates(table, role)) {
  if (length(at) > 1) {
    abort(
      table$arg, "In `", table$arg, "`, ", backticked(names(table$columns)[at]), " could each be `",
      role, "`.\n", choose_column(table, role, at), "."
    )
  }
  if (length(at) == 1) table$used[[role]] <- at
  if (length(at) == 1) at
}

table_need <- function(table, role) {
  at <- table_take(table, role)
  if (is.null(at)) abort_no_column(table, role)
  at
}

# The same for the numbers that a method works on: by name, or else the only ones left. A column in
# the role `twin` can stand in. Unless they are `needed`, a table may have no numbers at all.
table_amounts <- function(table, role, twin = NULL, needed = TRUE) {
  at <- table_candidates(table, role)
  if (!is_chosen(table, role) && !(role %in% table$keys$core[at])) {
    twins <- if (!is.null(twin)) table_candidates(table, twin)
    at <- union(at, c(twins, if (length(at) == 0 && length(twins) > 0) table_unknown(table)))
    if (length(at) == 0) at <- table_sole_amounts(table, role)
  }
  if (length(at) == 0 && needed) abort_no_column(table, role)
  table_take(table, role, at)
}

table_sole_amounts <- function(table, role) {
  left <- table_unread(table)
  generic <- which(table$keys$whole %in% c("weight", "capacity", "cost") & role != "value")
  if (length(left) > 1 || !all(left %in% c(table_unknown(table), generic))) {
    abort_no_column(table, role)
  }
  if (length(left) == 1) check_has_headings(table, role)
  left
}

# A table without limits in that role must have no unknown column that `fits` it.
check_no_limits <- function(table, role, fits = function(numbers) TRUE) {
  if (role %in% c(names(table$used), names(table$chosen))) return()
  at <- Filter(function(at) fits(plain_numbers(table$columns[[at]])), table_unknown(table))
  if (length(at) == 0) return()
  abort(
    table$arg, "In `", table$arg, "`, ", backticked(names(table$columns)[at]), " may be `", role,
    "`, or have no role.\n", choose_column(table, role, at), " or `columns = c(", role, " = NA)`."
  )
}

# Before columns are taken without their names: the first row of a file may have become those.
check_has_headings <- function(table, roles, labels = NULL) {
  headings <- names(table$columns)
  own <- headings[vapply(table$columns, holds_numbers, NA)]
  lost <- if (length(own) == 0) any(headings %in% labels) else are_numbers(own)
  if (lost && !only_count(headings)) abort_no_headings(table, roles)
}

# As read.csv() makes them into headings, too.
are_numbers <- function(headings) all(grepl("^X?[-.]?[0-9][0-9.,]*$", headings))

abort_no_headings <- function(table, roles) {
  abort(
    table$arg, "The headings of `", table$arg, "`, ", backticked(names(table$columns)),
    ", look like a row of its data.\nIf they are, read the file with `header = FALSE`. If not, ",
    "rename them", if (length(roles) > 0) paste0(", as in ", backticked(roles)), "."
  )
}

abort_no_column <- function(table, role) {
  others <- names(table$columns)[setdiff(seq_along(table$columns), table$used)]
  could_be <- table_unread(table)
  abort(
    table$arg, "`", table$arg, "` must have a column `", role, "`",
    if (length(others) > 0) paste0("; it has ", backticked(others)), ".",
    if (length(could_be) > 0) paste0("\n", choose_column(table, role, could_be), ".")
  )
}

choose_column <- function(table, role, at) {
  name <- names(table$columns)[[at[[1]]]]
  unfit <- name == "" || sum(names(table$columns) == name) > 1
  choice <- if (unfit) at[[1]] else encodeString(name, quote = "\"")
  paste0("Say which, as in `columns = c(", role, " = ", choice, ")`")
}

table_numbers <- function(table, at) {
  as_numbers(table$columns[[at]], table$arg, paste0(table$arg, "$", names(table$columns)[[at]]))
}

table_filled_numbers <- function(table, at) {
  numbers <- table_numbers(table, at)
  if (!anyNA(numbers)) return(numbers)
  abort(
    table$arg, "`", table$arg, "$", names(table$columns)[[at]], "` has no number in row ",
    which(is.na(numbers))[[1]], ".\nFill it in, or drop that row."
  )
}

# What the rows are called, or NULL. Text is better than numbers, and 1 to n says nothing.
table_labels <- function(table) {
  free <- table_free(table)
  texts <- free[!vapply(table$columns[free], holds_numbers, NA)]
  identifiers <- table_identifiers(table)
  ranked <- if (is_chosen(table, "label")) {
    table_candidates(table, "label")
  } else {
    unique(c(intersect(identifiers, texts), texts, rev(identifiers)))
  }
  for (at in ranked) {
    labels <- as_labels(table$columns[[at]])
    usable <- !anyNA(labels) && (!anyDuplicated(labels) || at %in% c(identifiers, table$chosen))
    if (!usable || identical(labels, as.character(seq_along(labels)))) next
    table_take(table, "label", at)
    return(labels)
  }
  if (!is.null(table$row_names)) trimmed(table$row_names)
}
