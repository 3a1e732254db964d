# Reads a nonlinear regression problem of NIST's Statistical Reference Datasets. Its residual sum of
# squares becomes the plain R function of `b` that a user would type from the printed model.
read_nist <- function(path) {
  lines <- readLines(path)
  table <- utils::read.table(text = sub(".*=", "", grep("^ *b[0-9]+ *=", lines, value = TRUE)))
  header <- max(grep("^Data:", lines))
  columns <- scan(text = sub("Data:", "", lines[[header]]), what = "", quiet = TRUE)
  data <- utils::read.table(text = lines[-seq_len(header)], col.names = columns)

  first <- grep("^ *(y|log\\[y\\]) *=", lines)[[1]]
  last <- grep("[+] *e *$", lines)[[1]]
  model <- sub("[+] *e *$", "", paste(lines[first:last], collapse = " "))
  model <- gsub("b([0-9]+)", "b[\\1]", sub("arctan", "atan", chartr("[]", "()", model)))
  sides <- lapply(strsplit(model, "=")[[1]], str2lang)
  list(
    name = sub("[.]dat$", "", basename(path)),
    rss = eval(bquote(function(b) sum((.(sides[[1]]) - .(sides[[2]]))^2)), data, globalenv()),
    residuals = eval(bquote(function(b) .(sides[[1]]) - .(sides[[2]])), data, globalenv()),
    formula = stats::as.formula(gsub("b\\[([0-9]+)\\]", "b\\1", sub("=", "~", model))), data = data,
    starts = table[1:2], certified = table[[3]], deviations = table[[4]]
  )
}

nist_problems <- function(data) lapply(Sys.glob(file.path(data, "nist-nls", "*.dat")), read_nist)

correct_digits <- function(estimate, certified) -log10(max(abs(estimate / certified - 1)))
