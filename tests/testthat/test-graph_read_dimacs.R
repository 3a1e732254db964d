read_bytes <- function(bytes, open = file) {
  path <- withr::local_tempfile()
  connection <- open(path, "wb")
  writeBin(bytes, connection)
  close(connection)
  read_dimacs(path)
}

read_lines <- function(..., end = "\n", open = file) {
  read_bytes(charToRaw(paste(c(...), collapse = end)), open)
}

test_that("the three kinds of file are read and solved", {
  expect_identical(maximum_flow(graph_pipes())$f_opt, 12)
  expect_identical(min_cost_flow(graph_depots())$f_opt, 53)
  roads <- read_lines("p sp 4 2", "a 3 1 2.5", "a 1 2 -1e0")
  expect_identical(bellman_ford(roads, 3)$distance, c(`1` = 2.5, `2` = 1.5, `3` = 0, `4` = Inf))
})

test_that("compression and line ends change nothing", {
  lines <- c("c caf\u00e9", "p max 2 1", "", "n 1 s", " n\t2 t ", "a 1 2 5")
  plain <- read_lines(lines)
  expect_identical(plain$capacity, 5)
  expect_identical(read_lines(lines, end = "\r\n", open = gzfile), plain)
  expect_identical(read_lines(lines, end = "\r", open = xzfile), plain)
})

test_that("a negative capacity is no limit", {
  road <- read_lines("p min 2 1", "n 1 3", "n 2 -3", "a 1 2 0 -1 1")
  expect_identical(min_cost_flow(road)$f_opt, 3)
  pipes <- read_lines("p max 3 2", "n 1 s", "n 3 t", "a 1 2 -1", "a 2 3 7")
  expect_identical(maximum_flow(pipes)$f_opt, 7)
  expect_identical(read_lines("p min 2 1", "a 1 2 -4 -1 1")$capacity, -1)
})

test_that("a fault is reported with its line", {
  expect_fault <- function(line, regexp, ...) {
    error <- expect_error(read_lines(..., end = "\r\n"), regexp, class = "optimlab_error_file")
    expect_identical(error$line, line)
  }
  expect_fault(1, "no problem line", "")
  expect_fault(2, "must come before", "c", "a 1 2 3")
  expect_fault(1, "sp, max, min, edge or asn", "p cnf 2 1")
  expect_fault(1, "number of vertices", "p sp 1e12 1")
  expect_fault(2, "vertex from 1 to 2, but found \"3\"", "p sp 2 1", "a 1 3 1")
  expect_fault(2, "weight, but found \"1,5\"", "p sp 2 1", "a 1 2 1,5")
  expect_fault(2, "weight, but found the end", "p sp 2 1", "a 1 2")
  expect_fault(2, "end of the line", "p sp 2 1", "a 1 2 3 4")
  expect_fault(2, "after 1 of the 400000000", "p sp 2 400000000", "a 1 2 1")
  expect_fault(3, "more arcs", "p sp 2 1", "a 1 2 1", "a 1 2 1")
  expect_fault(2, "no sink", "p max 2 0", "n 1 s")
  expect_fault(3, "second line", "p max 2 0", "n 1 s", "n 1 t")
  expect_fault(2, "lower bound", "p min 2 1", "a 1 2 3 2 1")
  expect_error(read_bytes(as.raw(0:255)), class = "optimlab_error_file")
  for (path in list(NULL, NA_character_, 1, tempdir(), tempfile())) {
    expect_bad_argument(read_dimacs(path), "path")
  }
})

test_that("undirected graphs and assignments are read", {
  read_text <- function(...) read_dimacs(withr::local_tempfile(lines = c(...)))
  path <- read_text("p edge 4 2", "n 1 7", "e 1 2", "e 3 2")
  expect_identical(unname(dijkstra(path, 1)$distance), c(0, 1, 2, Inf))
  expect_identical(attr(path, "vertex_weight"), c(`1` = 7))
  expect_identical(spanning_tree(read_text("p col 3 4", "e 1 2 5", "e 2 3 6"))$f_opt, 11)
  jobs <- read_text("p asn 4 4", "n 1", "n 2", "a 1 3 1", "a 1 4 2", "a 2 3 2", "a 2 4 9")
  expect_identical(min_cost_flow(jobs)$f_opt, 4)
})
