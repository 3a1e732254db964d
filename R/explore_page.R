# The page of explore(), which inst/templates/explore.js brings to life. Its controls are the
# browser's own, since Shiny's sliders wait a quarter of a second before they report.

explore_page <- function(exploration) {
  tags <- shiny::tags
  template <- function(...) {
    shiny::HTML(paste(unlist(lapply(c(...), template_lines)), collapse = "\n"))
  }
  controls <- exploration$controls
  text_box <- function(id, label) tags$section(id = id, `aria-label` = label)
  page <- shiny::tagList(
    tags$head(
      tags$title("optimlab"), tags$style(template("scene.css", "explore.css")),
      tags$meta(name = "viewport", content = "width=device-width, initial-scale=1")
    ),
    tags$main(
      tags$h1(id = "title", "optimlab"),
      tags$div(
        class = "stage",
        tags$div(
          id = "controls", role = "group", `aria-label` = "Settings", tabindex = 0,
          start_row(exploration[["start"]], exploration[["limits"]]),
          tags$div(
            class = "row", tags$label(`for` = "step", "Step"),
            tags$input(id = "step", type = "range", min = 0, max = 1, value = 1), readout()
          ),
          unname(Map(control_row, controls, names(controls), seq_along(controls)))
        ),
        tags$div(
          id = "view", tags$svg(
            id = "picture", class = "picture", role = "img",
            `aria-label` = "The picture of the run, which the answer and the working describe"
          ),
          tags$p(class = "hint", exploration$hint)
        ),
        tags$div(
          id = "texts", class = "working", role = "group", `aria-label` = "Results", tabindex = 0,
          tags$div(id = "notes", role = "status"), text_box("answer", "The answer"),
          text_box("working", "The working")
        )
      )
    ),
    tags$script(template("scene.js", "explore.js"))
  )
  structure(page, lang = "en")
}

control_row <- function(control, name, i) {
  id <- paste0("control", i)
  tags <- shiny::tags
  values <- control$values
  texts <- if (is.numeric(values)) number_text(values, 7) else as.character(values)
  label <- control[["label"]]
  argument <- if (!startsWith(name, ".") && !identical(tolower(label), name)) tags$code(name)
  field <- if (is.numeric(values)) {
    list(
      tags$input(
        id = id, name = name, type = "range", min = 1, max = length(values),
        value = control$position, `data-texts` = paste(texts, collapse = " ")
      ),
      readout()
    )
  } else {
    tags$select(id = id, name = name, lapply(seq_along(texts), function(j) {
      tags$option(value = j, selected = if (j == control$position) NA, texts[[j]])
    }))
  }
  tags$div(
    class = if (length(values) > 1) "row" else "row fixed",
    tags$label(`for` = id, label, argument), field
  )
}

# A screen reader gets the same text from the slider itself.
readout <- function() shiny::tags$span(class = "readout", `aria-hidden` = "true")

# A click is rounded to the step of these fields, which is from 1/100 to 1/1000 of the map.
start_row <- function(start, limits) {
  if (is.null(start)) return(NULL)
  tags <- shiny::tags
  names <- if (length(start) == 1 && is.null(names(start))) "x" else variable_names(start)
  tags$div(id = "start", "Start at", lapply(seq_along(start), function(i) {
    tags$label(names[[i]], tags$input(
      type = "number", value = number_text(start[[i]], 15),
      step = number_text(10^floor(log10(abs(diff(limits[[i]])) / 100)))
    ))
  }))
}
