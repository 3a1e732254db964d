# Opens the page in headless Chromium, runs `script` in it, and returns what that passed to note().
drive <- function(page, script) {
  browser <- Sys.which(c("chromium", "chromium-browser", "google-chrome"))
  skip_on_cran()
  skip_if(all(browser == ""), "Chromium is not installed")
  probe <- c(
    "<pre id='notes'></pre><script>",
    "const note = (text) => {",
    "byId('notes').textContent += 'NOTE ' + encodeURIComponent(text) + '\\n'; };",
    script, "</script></body></html>"
  )
  writeLines(c(utils::head(readLines(page), -2), probe), page)
  home <- withr::local_tempdir()
  withr::local_envvar(HOME = home, TMPDIR = home, XDG_CONFIG_HOME = home, XDG_CACHE_HOME = home)
  flags <- c(
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--virtual-time-budget=60000",
    paste0("--user-data-dir=", shQuote(home)), if (Sys.info()[["user"]] == "root") "--no-sandbox"
  )
  # The browser hangs under the sanitizers' library.
  withr::local_envvar(LD_PRELOAD = NA)
  dom <- system2(
    browser[browser != ""][[1]], c(flags, "--dump-dom", shQuote(page)), TRUE, FALSE, timeout = 120
  )
  notes <- unlist(regmatches(dom, gregexpr("NOTE [^ '<][^ <]*", dom)))
  `Encoding<-`(vapply(substring(notes, 6), utils::URLdecode, "", USE.NAMES = FALSE), "UTF-8")
}

test_that("the buttons and keys step and play, and labels stay text", {
  label <- "<!--<script></script><b id=\"made\">\u00e9\\"
  run <- dijkstra(data.frame(from = c(label, "b"), to = c("b", "c")), label)
  page <- animate_run(run, withr::local_tempfile(fileext = ".html"), main = label)
  expect_false(any(grepl("https?:|src=", readLines(page))))
  notes <- drive(page, "
    const state = () => note(byId('readout').textContent);
    const press = (key) => document.body.dispatchEvent(
      new KeyboardEvent('keydown', { key, bubbles: true }));
    note(byId('title').textContent); state();
    byId('step').click(); byId('step').click(); byId('back').click(); state();
    note(byId('made') === null); note(byId('working').querySelector('p').textContent);
    note([...picture.querySelectorAll('text')].some((text) => text.textContent === run.title));
    for (const key of ['End', 'ArrowLeft', 'Home', 'ArrowRight']) { press(key); state(); }
    press(' '); note(byId('play').textContent);
    setTimeout(() => { state(); note(byId('play').textContent); }, 20000);
  ")
  at <- function(k) paste("Step", k, "of 3")
  expect_identical(notes, c(
    label, at(0:1), "true",
    paste(label, "has the least label in the queue, 0, so that is its distance."),
    "true", at(c(3, 2, 0, 1)), "Pause", at(3), "Play"
  ))
})

test_that("every family plays its own pictures beside its working", {
  runs <- teaching_runs()
  runs$paths <- compare_runs(runs$gradient, runs$steepest)
  runs$graphs <- compare_runs(runs$dijkstra, runs$bellman)
  # What the last frame of each must have among the texts of its picture.
  marks <- c(
    steepest = "rate a", root = "tangent", interval = "bracket", annealing = "accepted|tried",
    swarm = "velocity", genetic = "member 1", tour = "put in", tableau = "s2", solid = "x3",
    branches = "z = 40", table = "capacity", recursion = "V[(]9, 3", dijkstra = "Settle f",
    flow = "backward", paths = "steepest descent", graphs = "Bellman-Ford"
  )
  for (name in names(marks)) {
    notes <- drive(animate_run(runs[[name]], withr::local_tempfile(fileext = ".html")), "
      const seen = new Set();
      for (let k = 0; k <= last; k++) { show(k); seen.add(picture.innerHTML); }
      note(seen.size > 1 && ![...seen].some((markup) => /NaN|undefined/.test(markup)));
      note(picture.textContent); note(byId('working').textContent);
    ")
    expect_identical(notes[[1]], "true", label = name)
    expect_match(notes[[2]], marks[[name]])
    expect_match(notes[[3]], "The run ends here")
  }
})

test_that("a long run is thinned, and its path is written once", {
  data <- animation_data(list(gradient_descent(bowl, c(3, 4), 0.001, 5000)), NULL)
  expect_length(data$frames, 250)
  expect_equal(data$frames[[250]]$step, 4999)
  expect_lt(nchar(page_json(data$shapes)), 5e5)
})

test_that("bad input is named", {
  run <- gradient_descent(bowl, c(3, 4))
  expect_bad_argument(animate_run(1, tempfile()), "x")
  expect_bad_argument(animate_run(run), "path")
  expect_bad_argument(animate_run(run, file.path(tempfile(), "absent", "run.html")), "path")
})
