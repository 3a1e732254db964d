# Checks that each reader takes its sample files in the forms that editors and systems give them.
# Usage, from the package's root: Rscript tools/file_variants.R
source("tools/readers.R")

as_bytes <- function(lines, ending = "\n") charToRaw(paste0(lines, ending, collapse = ""))

variants <- list(
  gzip = as_bytes,
  crlf = function(lines) as_bytes(lines, "\r\n"),
  cr = function(lines) as_bytes(lines, "\r"),
  byte_order_mark = function(lines) c(as.raw(c(0xef, 0xbb, 0xbf)), as_bytes(lines)),
  utf16 = function(lines) {
    c(as.raw(c(0xff, 0xfe)), iconv(list(as_bytes(lines)), "UTF-8", "UTF-16LE", toRaw = TRUE)[[1]])
  },
  no_final_newline = function(lines) utils::head(as_bytes(lines), -1),
  trailing_spaces = function(lines) as_bytes(lines, "  \n"),
  blank_lines = function(lines) as_bytes(lines, "\n\n"),
  tabs = function(lines) as_bytes(gsub(" +", "\t", lines))
)

failures <- 0
for (reader in names(readers)) {
  for (path in readers[[reader]]) {
    lines <- readLines(path)
    expected <- match.fun(reader)(path)
    same <- vapply(names(variants), function(name) {
      connection <- if (name == "gzip") gzfile else file
      encoding <- if (name == "utf16") "UTF-16" else "UTF-8"
      read <- try_reading(reader, variants[[name]](lines), connection, encoding = encoding)
      identical(read, expected)
    }, NA)
    verdict <- if (all(same)) {
      "all read the same"
    } else {
      paste("differs on", toString(names(which(!same))))
    }
    cat(basename(path), ": ", verdict, "\n", sep = "")
    failures <- failures + sum(!same)
  }
}
quit(status = as.integer(failures > 0))
