samples <- c(
  read_mps = "bakery.mps", read_lp = "nursery.lp", read_tsplib = "villages.tsp",
  read_dimacs = "pipes.max"
)
comments <- c(read_mps = "*", read_lp = "\\", read_tsplib = "COMMENT:", read_dimacs = "c")

test_that("each reader takes the encoding that it is given, and guesses none", {
  for (reader in names(samples)) {
    original <- system.file("extdata", samples[[reader]], package = "optimlab")
    lines <- append(readLines(original), paste(comments[[reader]], "caf\u00e9"), 3)
    read <- function(saved_as, mark, ...) {
      path <- withr::local_tempfile()
      text <- paste0(mark, paste(lines, collapse = "\n"))
      writeBin(iconv(text, "UTF-8", saved_as, toRaw = TRUE)[[1]], path)
      match.fun(reader)(path, ...)
    }
    expected <- match.fun(reader)(original)
    expect_identical(read("UTF-8", "\ufeff"), expected)
    expect_identical(read("latin1", "", encoding = "latin1"), expected)
    expect_identical(read("UTF-16LE", "\ufeff", encoding = "UTF-16"), expected)
    expect_identical(read("UTF-16BE", "", encoding = "UTF-16BE"), expected)
    for (other in c("latin1", "UTF-16LE")) {
      expect_error(read(other, ""), "`encoding`", class = "optimlab_error_file")
    }
    expect_bad_argument(read("UTF-8", "", encoding = "Klingon"), "encoding")
  }
})

test_that("names and messages are valid text", {
  path <- withr::local_tempfile()
  writeBin(c(charToRaw("Min\n caf"), as.raw(0xe9), charToRaw("\nEnd\n")), path)
  expect_named(read_lp(path, "latin1")$cost, "caf\u00e9")
  long <- paste0("x", strrep("\u00e9", 40))
  error <- expect_error(read_lp(file_of("Min", "y", "General", long, "End")))
  expect_true(validUTF8(conditionMessage(error)))
  expect_bad_argument(file_text(path, 1, "UTF-8", "edges"), "edges", "`edges`")
})
