csv <- function(...) utils::read.csv(text = c(...))

csv_file <- function(..., ending = "\n") {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = parent.frame())
  writeBin(charToRaw(paste0(enc2utf8(c(...)), ending, collapse = "")), path)
  path
}

# What a result says of its input, on one line.
printed <- function(result) paste(utils::capture.output(print(result)), collapse = " ")
