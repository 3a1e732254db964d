#' How tables are read
#'
#' @description
#' The graph methods, [solve_tsp()], [knapsack()], [transportation_model()] and [lp_model()] take
#' their data as a table, and work out from its headings what each column holds:
#'
#' ```r
#' roads <- data.frame(origin = c("a", "b"), destination = c("b", "c"), km = c(4, 3))
#' dijkstra(roads, "a")
#' ```
#'
#' The line "input" of the printed result says how the table was read. If a table could be read in
#' two ways, the call stops with an error that names both and shows how to choose. This page gives
#' the six rules that these functions share.
#'
#' @section The forms of a table:
#' A table is a data frame, a tibble, a data.table, or the path of a CSV file. The first three are
#' read alike.
#'
#' A file must be in UTF-8; read any other with [read.csv()] and its `fileEncoding`. It needs a row
#' of headings. It may have a title above the headings, and notes at the end after an empty line, if
#' each of those lines has only one cell. The separator may be a comma, a tab or a semicolon.
#'
#' The same data can give another result in these cases:
#'
#' * **Decimal marks.** In a file, the separator decides the decimal mark: a comma after semicolons,
#'   and otherwise a point. So `1.200` in a file with commas is 1.2, but as text in a data frame it
#'   can be an error, by rule 3.
#' * **Labels that look like numbers.** If you give the path, the labels `007` and `1.10` stay as
#'   they are. If you call [read.csv()] yourself, it turns them into 7 and 1.1, which can merge two
#'   vertices.
#' * **Matrices.** A matrix is not a table, and each function's page says how it reads one. For
#'   example, three rows of edges under the headings `a`, `b` and `c` are read as three edges if
#'   they are a data frame, but as an adjacency matrix if they are a matrix.
#'
#' @section Rule 1, a column is recognised by its heading:
#' What a column holds is called its *role*. Case, spaces, punctuation and a unit in the heading do
#' not matter, so `Distance (km)` is a distance. For a coordinate, one word of the heading is
#' enough, as in `stop_lon` or `XCOORD`.
#'
#' | Role | Usual headings |
#' | --- | --- |
#' | `from` | from, source, origin, start, tail |
#' | `to` | to, target, destination, end, head |
#' | `weight` of an edge | weight, distance, length, time, duration, km, miles, minutes, min |
#' | `cost` | cost, price, fare, toll |
#' | `capacity` | capacity, cap, max load, max flow, upper, bandwidth |
#' | `lower` | lower, min, min flow |
#' | `x`, `y`, `z` | x, east, easting; y, north, northing; z |
#' | `lon`, `lat` | lon, long, lng, longitude; lat, latitude |
#' | `value` of an item | value, profit, benefit, utility, worth |
#' | `weight` of an item | weight, size, volume, mass, kg, cost, time, duration |
#' | `count` of an item | count, quantity, copies, stock, available |
#' | `row`, `column`, `value` of an entry | row, constraint; column, variable; value, coefficient |
#' | `label` | name, label, city, item, id, no, and the row numbers that [write.csv()] adds |
#'
#' A column whose heading is the name of the role itself is preferred. Otherwise, if two columns
#' could have one role, the call stops. The weight of an edge can serve as its cost, and the cost as
#' its weight, so a table with both `km` and `price` is such a case.
#'
#' To choose, use the argument `columns`, as in `columns = c(weight = "km")`. It takes headings or
#' positions, and `NA` says that no column has the role.
#'
#' @section Rule 2, otherwise the only column that could serve is used:
#' If no heading names the weights and only one column of numbers is left, that column gives the
#' weights. It is not used if it holds labels, such as an `id`, or if its heading names another
#' role. [optimlab_graphs] has the exceptions for a graph, and says how the ends of its edges are
#' found.
#'
#' The call stops where a guess could be wrong:
#'
#' * No column is named as the capacities or the counts, but a column with an unknown heading could
#'   be them.
#' * The headings look like a row of the data.
#'
#' @section Rule 3, a cell holds a plain number:
#' Text counts as a number if it holds nothing else. It may have a decimal point or a decimal comma.
#' A unit, a currency or a mark between thousands is an error. The text "1.200" could mean 1.2 or
#' 1200, so it is an error too, unless another cell of its column shows that the point is a decimal
#' one.
#'
#' A `difftime` counts in its own units. Spaces around a cell do not matter, and a dash is an empty
#' cell.
#'
#' @section Rule 4, empty rows and totals are not data:
#' Empty rows are left out, and so are empty columns that have no heading. Totals are left out too:
#'
#' * The last row is a total if it holds the sum of a column, and is called "Total" or has no label.
#' * In a table that stands for a matrix, the last column is a total if it is called "Total" and
#'   holds the sums of the rows.
#'
#' The call stops at a row that may or may not be a total:
#'
#' * any other row that is called "Total" or "Average";
#' * a last row that is the only one without a label;
#' * a last row that holds the sum of every column, under some other label.
#'
#' [lp_model()] does not look for totals, since a constraint may well be the sum of others.
#'
#' @section Rule 5, names are matched wherever there are names:
#' A named vector is matched by name to the variables, rows or columns, so its order does not
#' matter. A matrix is transposed if its names fit only the other way round. A table with one column
#' of labels and one of numbers can take the place of a named vector.
#'
#' Names that do not match are an error; use [unname()] to match by position. There are two
#' exceptions. Names that only count, such as V1, V2 and V3, need not match. A vector of bounds may
#' name only some of the variables.
#'
#' @section Rule 6, a square table runs from the row to the column:
#' In a square table, the cell in row `i` and column `j` describes the way from `i` to `j`. A table
#' counts as square if its headings are also the labels of its rows. It also does if it has as many
#' columns of numbers as rows, and every cell on its diagonal is 0, infinite or empty.
#'
#' Tours and graphs read such a table differently in two cases:
#'
#' * **A zero off the diagonal** is a distance of 0 in a tour. In a graph it means that there is no
#'   edge, unless the table marks missing edges in another way; see [optimlab_graphs].
#' * **If the half above or below the diagonal is empty**, a tour uses the other half in both
#'   directions. A graph does so only if that half is complete and the diagonal holds zeros, as in
#'   the table of distances in a road atlas. Otherwise the call stops, and you choose with the
#'   argument `directed`.
#'
#' @name optimlab_tables
#' @examples
#' path <- tempfile(fileext = ".csv")
#' writeLines(c(
#'   "Road;Origin;Destination;Length (km);Minutes", "1;Bern;Zug;110,5;75", "2;Zug;Chur;125;85"
#' ), path)
#' try(dijkstra(path, "Bern", "Chur"))
#' dijkstra(path, "Bern", "Chur", columns = c(weight = "Length (km)"))
#' unlink(path)
NULL

# A table on its way to being read: its `columns`, and in `used` the position that each role took.
# `roles` has the usual names of the roles that the caller knows, and `chosen` is the user's choice.
new_table <- function(columns, arg, chosen = NULL, roles = usual_names, row_names = NULL) {
  # The cells that tell what a column is. Those that are read in full are checked then.
  for (text in Filter(is_text, c(list(names(columns), row_names), columns))) {
    check_valid_text(c(utils::head(text, telling_cells), utils::tail(text, 2)), arg)
  }
  names(columns) <- trimmed(dot_names(columns))
  table <- list2env(list(
    columns = columns, keys = name_keys(names(columns)), arg = arg, roles = roles, used = integer(),
    row_names = row_names, has_totals = FALSE
  ), parent = emptyenv())
  table$chosen <- check_chosen_columns(chosen, table)
  table
}

# The table of a user's data frame, less what is not data.
table_of <- function(frame, arg, chosen = NULL, roles = usual_names, totals = TRUE) {
  own_names <- if (is.character(attr(frame, "row.names"))) rownames(frame)
  table <- new_table(as.list(frame), arg, chosen, roles, own_names)
  check_read_whole(table)
  # A square table is whole, whatever its headings are.
  if (is.null(c(own_names, chosen)) && length(frame) != nrow(frame) && are_numbers(names(frame))) {
    check_has_headings(table, NULL)
  }
  headless <- setdiff(grep(unheaded, names(table$columns)), table$chosen)
  table_drop_columns(table, Filter(function(at) all(is_blank(table$columns[[at]])), headless))
  numbered <- starts_with_row_numbers(table$columns)
  table_drop_rows(table, empty_rows(if (numbered) table$columns[-1] else table$columns))
  table$has_totals <- totals
  if (totals) drop_total_row(table)
  if (totals) check_no_other_total(table)
  table
}

table_length <- function(table) max(lengths(table$columns), 0)

table_drop_rows <- function(table, rows) {
  if (length(rows) == 0) return()
  table$columns <- lapply(table$columns, `[`, -rows)
  table$row_names <- table$row_names[-rows]
}

table_drop_columns <- function(table, at) {
  if (length(at) == 0) return()
  table$chosen[] <- match(table$chosen, seq_along(table$columns)[-at], 0)
  table$columns <- table$columns[-at]
  table$keys <- lapply(table$keys, `[`, -at)
}

# What write.csv(), readr and pandas call a column that had no heading, or only "#".
unheaded <- "^(#|X|X[.][0-9]*|[.]{3}[0-9]+|Unnamed[.: ]+[0-9]+|)$"

# write.csv() numbers the empty rows too. In a square table of numbers, those are no accident.
starts_with_row_numbers <- function(columns) {
  length(columns) > 2 && grepl(unheaded, names(columns)[[1]]) && counts_rows(columns[[1]]) &&
    (length(columns[[1]]) != length(columns) - 1 || any(vapply(columns, is_text, NA)))
}

# The signs of a file that was read with the wrong separator, or with its title as the headings.
check_read_whole <- function(table) {
  arg <- table$arg
  columns <- table$columns
  if (length(columns) == 1) {
    top <- c(as.character(utils::head(columns[[1]])), utils::head(table$row_names))
    if (!any(grepl("[;\t]", top))) return()
    abort(
      arg, "`", arg, "` has one column, with semicolons or tabs in it.\n",
      "Give the path of the file instead, or read it with `read.csv2()` or `read.delim()`."
    )
  }
  all_text <- all(vapply(columns, is_text, NA))
  gaps <- grepl(unheaded, names(columns)[-1])
  if (length(columns) > 1 && all_text && (all(gaps) || any(gaps) && has_word_on_top(columns))) {
    abort(
      arg, "`", arg, "` seems to have a title in place of its headings.\n",
      "Remove it from the file, or read the file with `read.csv()` and its `skip`."
    )
  }
}

has_word_on_top <- function(columns) {
  last <- as.character(utils::head(columns[[length(columns)]], telling_cells))
  length(last) > 1 && !holds_numbers(last[[1]]) && holds_numbers(last[-1])
}

# For the printed result: what the input is, and then which columns were read as what.
table_report <- function(table, what = NULL) {
  headings <- names(table$columns)
  used <- headings[table$used]
  roles <- names(table$used)
  others <- headings[setdiff(seq_along(headings), c(table$used, row_number_column(table)))]
  paste(collapse = "; ", c(
    what,
    if (length(used) > 0) {
      paste("columns", traced_listing(ifelse(
        roles == used | roles == "", used, paste(roles, "=", replace(used, used == "", "unnamed"))
      )))
    },
    if (length(others) > 0) paste("not used:", traced_listing(others)), table$notes
  ))
}
