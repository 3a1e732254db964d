model <- lp_model(1, 2, 3)
writers <- list(
  function(path) write_lp(model, path), function(path) write_mps(model, path),
  function(path) animate_run(gradient_descent(function(x) x^2, 1, K = 2), path)
)

test_that("a file keeps its permissions and its links, and a read-only one is refused", {
  skip_on_os("windows")
  for (write in writers) {
    withr::local_dir(withr::local_tempdir())
    for (mode in c("600", "664")) {
      writeLines("old", "plan")
      Sys.chmod("plan", mode, use_umask = FALSE)
      write("plan")
      expect_identical(format(file.mode("plan")), mode)
    }
    new <- readLines("plan")
    file.symlink("later", "link")
    for (round in 1:2) write("link")
    expect_identical(c(Sys.readlink("link"), readLines("later")), c("later", new))
    file.symlink("loop", "loop")
    expect_bad_argument(write("loop"), "path", "loop")
    writeLines("old", "plan")
    Sys.chmod("plan", "444")
    expect_bad_argument(write("plan"), "path", "read-only")
    expect_identical(readLines("plan"), "old")
    expect_bad_argument(write("."), "path", "folder")
    expect_setequal(dir(), c("plan", "link", "later", "loop"))
  }
})

test_that("a draft is private, and a failure leaves the old file alone", {
  skip_on_os("windows")
  withr::local_dir(withr::local_tempdir())
  mask <- Sys.umask()
  write_draft("draft", "secret", FALSE, private = TRUE)
  expect_identical(format(file.mode("draft")), "600")
  expect_bad_argument(write_whole("draft", list(sum)), "path")
  expect_identical(c(dir(), readLines("draft")), c("draft", "secret"))
  expect_identical(Sys.umask(), mask)
})
