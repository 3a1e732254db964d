answer <- function(result) result[c("status", "x_opt", "f_opt")]
roads <- data.frame(from = c("A", "B", "A"), to = c("B", "C", "C"), weight = c(4, 3, 9))
expect_roads <- function(graph, ...) {
  expect_identical(answer(dijkstra(graph, "A", ...)), answer(dijkstra(roads, "A")))
}

test_that("columns are known by their usual names, in any order, case and spacing", {
  for (heading in c(
    "source,target,distance", "Origin,Destination,Length (km)", "From Node, To Node, travel_time",
    "start_id,end_id,Cost", "from,to,minutes", "from,to,Route (km)", "from,to,min",
    "fromId,toId,KM"
  )) {
    table <- csv(heading, "A,B,4", "B,C,3", "A,C,9")
    expect_roads(table)
    expect_roads(rev(table))
    expect_roads(cbind(id = 3:1, table, note = "paved"))
  }
  expect_roads(csv('"",a,b,weight', "1,A,B,4", "2,B,C,3", "3,A,C,9"))
  expect_roads(csv("from,to,km,capacity", "A,B,4,100", "B,C,3,100", "A,C,9,20"))
  pipes <- csv("id,source,target,max_load,cost", "1,1,2,40,1", "2,2,3,30,1", "3,1,3,90,2")
  expect_identical(maximum_flow(pipes, 1, 3)$f_opt, 120)
  expect_identical(min_cost_flow(pipes, 1, 3)$f_opt, 240)
  expect_match(
    printed(maximum_flow(pipes, 1, 3)), "3 directed edges.*capacity = max_load; not used: id, cost"
  )
})

test_that("a doubtful column is named, and the user can settle it", {
  both <- cbind(roads[1:2], distance = 1, time = roads$weight)
  expect_bad_argument(dijkstra(both, "A"), "graph", "`distance`, `time` could each")
  expect_roads(both, columns = c(weight = "time"))
  expect_roads(
    setNames(roads[c(3, 2, 1)], c("p", "q", "r")), columns = c(from = 3, to = 2, weight = 1)
  )
  expect_identical(dijkstra(both, "A", "C", columns = c(weight = NA))$f_opt, 1)
  expect_bad_argument(dijkstra(both, "A", columns = c(weight = "km")), "columns", "`time`")
  expect_bad_argument(dijkstra(both, "A", columns = c(wieght = "time")), "columns", "`weight`")
  expect_bad_argument(
    maximum_flow(cbind(roads[1:2], room = 1, cost = 2), "A", "C"), "graph", "`room`"
  )
  for (other in c("km", "Entfernung")) {
    rivals <- setNames(cbind(roads[1:2], 1, 2), c("from", "to", other, "cost"))
    expect_bad_argument(dijkstra(rivals, "A"), "graph", "could each be `weight`")
  }
  expect_bad_argument(dijkstra(cbind(roads[1:2], profit = 2), "A"), "graph", "`profit`")
})

test_that("the only column that could serve is used, whatever it is called", {
  expect_roads(csv("von,nach,Entfernung", "A,B,4", "B,C,3", "A,C,9"))
  expect_roads(csv("Nr,von,nach,Aufwand,Belag", "7,A,B,4,Kies", "8,B,C,3,Kies", "9,A,C,9,Teer"))
  pipes <- csv("from,to,number", "a,b,4", "b,c,4", "a,c,5")
  expect_identical(maximum_flow(pipes, "a", "c")$f_opt, 9)
  hops <- dijkstra(cbind(roads[1:2], road_id = c(7, 8, 9)), "A", "C")
  expect_identical(hops$f_opt, 1)
  expect_match(printed(hops), "not used: road_id; every weight is 1")
  expect_identical(knapsack(csv("item,Nutzen,weight", "a,10,2", "b,3,2"), 2)$f_opt, 10)
  for (table in list(
    csv("Strasse,von,nach,km", "A1,A,B,4", "A2,B,C,3"),
    csv("Kante,von,nach,km", "1,5,6,4", "2,6,7,3")
  )) {
    expect_bad_argument(spanning_tree(table), "graph", "`from` and `to`")
  }
})

test_that("a first row that became the headings is noticed", {
  for (table in list(
    csv("a,b,3", "b,c,1", "a,c,5"), csv("a,b,2.5", "b,c,1"), csv("a,b", "b,c"),
    csv("1,2,3", "2,3,1", "1,3,5"), csv("4,7,3", "7,9,1"), csv_file("a,b,3", "b,c,1")
  )) {
    expect_bad_argument(spanning_tree(table), "graph", "header = FALSE")
  }
  expect_bad_argument(solve_tsp(csv("0.5,2", "1,1", "3,4", "2,2")), "problem", "header = FALSE")
  expect_bad_argument(transportation_model(matrix(1), csv("a,4", "b,5"), 1), "supply", "header")
  expect_identical(spanning_tree(data.frame(cbind(1:2, 2:3, 4:5)))$f_opt, 9)
})

test_that("a column may say which way the edges run", {
  edges <- data.frame(Source = c("A", "C", "A"), Target = c("B", "B", "C"), Weight = c(1, 1, 10))
  length_with <- function(column, ...) dijkstra(cbind(edges, column), "A", "C", ...)$f_opt
  expect_identical(length_with(list(Type = "Undirected")), 2)
  expect_identical(length_with(list(Type = "Directed")), 10)
  expect_identical(length_with(list(`one way` = "no")), 2)
  expect_identical(length_with(list(bidirectional = 1)), 2)
  expect_identical(length_with(list(Type = "Undirected"), directed = TRUE), 10)
  expect_bad_argument(length_with(list(oneway = c(TRUE, FALSE, TRUE))), "graph", "`oneway`")
  expect_match(printed(dijkstra(cbind(edges, Type = "Undirected"), "A")), "3 undirected edges")
})

test_that("half a table of distances runs both ways, and any other half is asked about", {
  atlas <- csv(",A,B,C", "A,0,,", "B,1,0,", "C,5,1,0")
  expect_identical(dijkstra(atlas, "A", "C")$f_opt, 2)
  expect_match(printed(dijkstra(atlas, "A")), "a matrix with 3 undirected edges")
  expect_identical(dijkstra(atlas, "A", "C", directed = TRUE)$f_opt, Inf)
  gaps <- csv(",A,B,C", "A,0,,", "B,1,0,", "C,,1,0")
  expect_bad_argument(dijkstra(gaps, "A"), "graph", "one way or both")
  expect_identical(dijkstra(gaps, "A", "C", directed = FALSE)$f_opt, 2)
  expect_bad_argument(maximum_flow(atlas, "C", "A"), "graph", "one way or both")
  expect_identical(dijkstra(csv("A,B,C", "0,1,5", "1,0,1", "5,1,0"), "A", "C")$f_opt, 2)
  expect_identical(dijkstra(cbind(from = 1:3, to = 2:4, weight = 5), 1, 4)$f_opt, 15)
})

test_that("untidy cells give the clean table's result", {
  expect_roads(csv("from, to, weight", "A, B, 4", ",,", "B ,\u00a0C, 3", "A, C, 9", " , ,"))
  for (weight in list(
    c("4", " 3", "9.0"), factor(c(4, 3, 9)), as.difftime(c(4, 3, 9), units = "mins"),
    c("4,0", "3", "9,00")
  )) {
    expect_roads(replace(roads, "weight", list(weight)))
  }
  lengths <- function(...) dijkstra(data.frame(from = 1:2, to = 2:3, km = c(...)), 1, 3)$f_opt
  expect_identical(lengths("1.250", "0.5"), 1.75)
  for (first in c("1,200", "1.200")) {
    expect_bad_argument(lengths(first, "300"), "graph", "`graph\\$km`.*thousands or for decimals")
  }
  expect_bad_argument(lengths("1.200", "4,5"), "graph", "thousands or for decimals")
  for (second in c("1O", "300 m", "$4", "1,200.5", "1 300", "0:04")) {
    expect_bad_argument(lengths("12", second), "graph", "plain numbers, but element 2")
  }
  skip_if_not(l10n_info()[["UTF-8"]])
  expect_bad_argument(dijkstra(data.frame(from = "Z\xfcrich", to = "b"), "b"), "graph", "encoding")
})

box <- data.frame(x = c(0, 3, 0, 3), y = c(0, 4, 4, 0))

through_file <- function(table, ...) {
  path <- withr::local_tempfile()
  utils::write.csv(table, path, ...)
  utils::read.csv(path)
}

test_that("a tour's coordinates, distances and edges are told apart", {
  distances <- as.matrix(dist(box))
  named <- `dimnames<-`(distances, rep(list(c("New York", "b", "x", "y")), 2))
  edges <- csv("from,to,km", "1,2,5", "1,3,4", "1,4,3", "2,3,3", "2,4,4", "3,4,5")
  for (problem in list(
    cbind(id = 1:4, box), cbind(city = letters[1:4], box), through_file(box),
    as.matrix(cbind(no = 4:1, box)),
    setNames(cbind(1:4, box), c("V1", "V2", "V3")), through_file(distances), through_file(named),
    as.data.frame(distances), through_file(replace(named, upper.tri(named), NA)), edges,
    as.matrix(edges),
    rbind(edges, setNames(edges, c("to", "from", "km")))
  )) {
    expect_identical(expect_silent(solve_tsp(problem))$f_opt, 14)
  }
  expect_identical(solve_tsp(as.data.frame(as.matrix(dist(box[1:3, ]))))$f_opt, 12)
  expect_named(solve_tsp(cbind(city = letters[1:4], box))$x_opt, letters[1:4], ignore.order = TRUE)
  tour <- solve_tsp(cbind(box, demand = c(9, 1, 5, 7)))
  expect_identical(tour$f_opt, 14)
  expect_match(printed(tour), "not used: demand; the distances are the same both ways")
  for (shift in c(0, 100)) {
    expect_bad_argument(solve_tsp(unname(as.matrix(edges)) + shift), "problem", "list of edges")
  }
  depots <- cbind(name = letters[1:4], box, demand = c(10, 5, 10, 7), open = c(8, 8, 9, 9))
  expect_identical(solve_tsp(setNames(depots, c("name", "east", "north", "a", "b")))$f_opt, 14)
  expect_bad_argument(solve_tsp(setNames(depots, c("name", "o", "n", "a", "b"))), "problem", "some")
  expect_bad_argument(solve_tsp(cbind(box, lat = 1:4, lon = 4:1)), "problem", "two sets")
  expect_bad_argument(solve_tsp(data.frame(lat = 1:4, other = 4:1)), "problem", "`lon`")
  expect_identical(
    solve_tsp(unname(as.matrix(edges)), columns = c(from = 1, to = 2, weight = 3))$f_opt, 14
  )
})

test_that("a tour's edges run both ways, unless the list leaves that open", {
  edges <- csv("from,to,km", "A,B,1", "B,C,1", "C,D,1", "A,D,1", "A,C,9", "D,B,9")
  back <- setNames(edges, c("to", "from", "km"))
  expect_identical(solve_tsp(rbind(edges, back[5, ]))$f_opt, 4)
  expect_identical(solve_tsp(rbind(edges, back[5, ]), directed = TRUE)$f_opt, 20)
  expect_bad_argument(solve_tsp(rbind(edges, back[1:3, ])), "problem", "one way or both")
  expect_bad_argument(solve_tsp(rbind(edges, list("C", "A", 2))), "problem", "one way or both")
  uphill <- solve_tsp(rbind(edges, transform(back, km = km + 1)))
  expect_identical(uphill$f_opt, 5)
  expect_match(printed(uphill), "12 directed edges.*asymmetric")
})

test_that("longitude and latitude are measured on the sphere", {
  octant <- data.frame(Latitude = c(0, 0, 90), Longitude = c(179, -91, 0))
  expect_equal(solve_tsp(octant)$f_opt, 3 * 6371 * pi / 2)
  expect_bad_argument(solve_tsp(data.frame(lon = 1:4, lat = 1:4 * 100)), "problem", "degrees")
})

test_that("NA and Inf forbid an edge", {
  distances <- unname(as.matrix(dist(box)))
  for (none in c(NA, Inf)) {
    closed <- replace(distances, cbind(c(1, 4), c(4, 1)), none)
    expect_identical(solve_tsp(closed)$f_opt, 18)
    expect_identical(solve_tsp(as.dist(closed))$f_opt, 18)
  }
  star <- solve_tsp(data.frame(from = 1, to = 2:4, weight = 1))
  expect_identical(star[c("status", "f_opt")], list(status = "infeasible", f_opt = NA_real_))
  withr::local_seed(1)
  ring <- data.frame(from = c(1:40, 1:20), to = c(2:40, 1, 21:40), weight = rep(2:1, c(40, 20)))
  tour <- solve_tsp(ring)
  expect_true(all(abs(diff(tour$x_opt)) %in% c(1, 20, 39)))
  expect_lte(tour$f_opt, 80)
  withr::local_pdf(NULL)
  expect_silent(plot(tour))
})

test_that("a knapsack's items may be a table", {
  items <- csv(
    "No,Item,Profit (EUR),Weight (kg)", "1,map,4,0.5", "2, tent,10,3", ",,,", "3,stove,7,2.5"
  )
  plain <- knapsack(c(map = 4, tent = 10, stove = 7), c(0.5, 3, 2.5), 5.5)
  expect_identical(answer(knapsack(items, capacity = 5.5)), answer(plain))
  expect_identical(answer(knapsack(items, 5.5)), answer(plain))
  expect_match(printed(knapsack(items, 5.5)), "3 items.*value = Profit")
  minutes <- as.difftime(c(30, 40, 50), units = "mins")
  expect_identical(knapsack(c("1", "2", "4"), minutes, as.difftime(1.5, units = "hours"))$f_opt, 6)
  expect_bad_argument(knapsack(c(a = 1, b = 2), c(a = 1, c = 2), 1), "weights", "`c`.*`b`")
})

test_that("a knapsack's counts are read, or asked about", {
  items <- function(heading, ...) csv(paste0("item,value,weight,", heading), ...)
  for (heading in c("count", "counts", "Qty", "In stock")) {
    expect_identical(knapsack(items(heading, "a,10,2,3", "b,3,2,1"), 6)$f_opt, 30)
  }
  expect_identical(knapsack(items("stock", "a,10,2,0", "b,3,2,1"), 2)$f_opt, 3)
  expect_bad_argument(knapsack(items("Anzahl", "a,10,2,3"), 6), "values", "`Anzahl` may be `count`")
  expect_identical(knapsack(items("rating", "a,10,2,4.5"), 6)$f_opt, 10)
  expect_identical(knapsack(items("litres", "a,10,2,3.5", "b,3,9,1"), c(litres = 2))$f_opt, 3)
})

test_that("a total is no item, and an item is no total", {
  items <- function(...) csv("item,value,weight", "tent,10,5", "stove,5,5", ...)
  expect_identical(knapsack(items("Summer jacket,15,1"), 6)$f_opt, 25)
  for (total in c("Total,15,10", ",15,10", "SUM:,15,", "Total,,10")) {
    packed <- knapsack(items(total), 20)
    expect_identical(packed$x_opt, c(tent = 1, stove = 1))
    expect_match(printed(packed), "the last row is a total")
  }
  expect_bad_argument(knapsack(items("Total,14,11"), 20), "values", "Row 3")
  expect_bad_argument(knapsack(items("Subtotal,15,10", "map,1,1"), 20), "values", "Row 3")
  expect_bad_argument(knapsack(items("map,1,1", "Yhteens,16,11"), 20), "values", "sum of the")
  expect_roads(rbind(roads, list("Total", "", 16)))
  hours <- csv("who,a,b,c,Total", "x,1,5,5,11", "y,5,2,5,12", "z,5,5,3,13", "Total,11,12,13,36")
  expect_identical(bipartite_matching(hours, weights = TRUE)$assignment, c(x = 1L, y = 2L, z = 3L))
  limits <- csv("row,x,y", "first,1,0", "second,0,1", "total,1,1")
  expect_equal(solve_lp(lp_model(limits, c(3, 3, 4), c(1, 1)))$f_opt, 4)
})

test_that("a matching asks whether labels are shared, and whether more is better", {
  expect_bad_argument(bipartite_matching(data.frame(worker = 1:3, job = 2:4)), "graph", "or two")
  expect_identical(bipartite_matching(data.frame(from = 1:3, to = 2:4))$f_opt, 2)
  for (heading in c("profit", "score", "Gewinn")) {
    pairs <- csv(paste0("worker,job,", heading), "A,x,9", "A,y,1", "B,x,1", "B,y,9")
    expect_bad_argument(bipartite_matching(pairs, weights = TRUE), "maximize")
    expect_identical(bipartite_matching(pairs, weights = TRUE, maximize = TRUE)$f_opt, 18)
  }
  names(pairs)[[3]] <- "hours"
  expect_identical(bipartite_matching(pairs, weights = TRUE)$f_opt, 2)
})

test_that("names that do not match are never replaced by positions", {
  g <- function(p) (p[1] + 3)^2 + (p[2] - 1)^2
  start <- c(mu = 1, sigma = 1)
  for (lower in list(c(sd = 0), c(sigam = 0), c(sd = 0, mean = -9))) {
    expect_bad_argument(minimize(g, start, lower = lower), "lower", "unname")
  }
  expect_bad_argument(minimize(g, c(1, 1), lower = c(sigma = 0)), "lower", "unname")
  expect_equal(minimize(g, start, lower = c(sigma = 0))$x_opt, c(mu = -3, sigma = 1))
  expect_equal(minimize(g, c(1, 1), lower = c(x2 = 0))$x_opt, c(-3, 1))
  expect_equal(minimize(g, start, lower = quantile(0:4, 0))$x_opt, c(mu = 0, sigma = 1))
  cost <- csv("plant,X,Y", "Zuerich,1,2", "Genf,30,10")
  plan <- function(supply) solve_lp(transportation_model(cost, supply, c(X = 5, Y = 5)))$f_opt
  expect_bad_argument(plan(c(Geneva = 1, Zurich = 10)), "supply", "`Geneva`.*`Zuerich`")
  expect_equal(c(plan(c(Genf = 1, Zuerich = 10)), plan(c(S1 = 10, S2 = 1))), c(15, 15))
  two_sides <- rbind(ann = c(oven = 1, till = 0), bob = c(1, 1))
  expect_bad_argument(bipartite_matching(two_sides), "graph", "do not match")
})

test_that("a linear model's parts are matched by name", {
  A <- rbind(wood = c(tables = 2, chairs = 1), hours = c(1, 3))
  clean <- lp_model(A, c(10, 15), c(3, 2))
  b <- c(hours = 15, wood = 10)
  cost <- c(chairs = 2, tables = 3)
  expect_identical(lp_model(A, b, cost), clean)
  expect_identical(
    lp_model(through_file(A), csv("what,limit", "Hours,15", "wood,10"), cost, dir = "<"), clean,
    ignore_attr = "column_report"
  )
  expect_identical(simplex_algorithm(A, b, cost)$x_opt, c(tables = 3, chairs = 4))
  expect_identical(
    read_results(create_simplex_table(A, b, cost), b, cost)$x_opt, c(tables = 0, chairs = 0)
  )
  expect_equal(solve_lp(lp_model(A, b, cost, dir = c(hours = ">=", wood = "<=")))$f_opt, 20)
  entries <- data.frame(
    Constraint = rownames(A), Variable = rep(colnames(A), each = 2), Coefficient = c(A)
  )
  expect_equal(solve_lp(lp_model(entries, b, cost))$f_opt, 17)
  expect_bad_argument(lp_model(entries, b[1], cost), "A_mat", "`wood`")
  expect_bad_argument(lp_model(A, c(hours = 15, timber = 10), cost), "b_vec", "`timber`.*`wood`")
  expect_bad_argument(lp_model(A, b, cost, upper = c(1, Inf)), "upper", "another order")
  expect_bad_argument(lp_model(A, b, cost, dir = c(">=", "<=")), "dir", "another order")
  expect_bad_argument(simplex_algorithm(A, b, cost, dir = c(">=", "<=")), "dir", "another order")
  expect_bad_argument(lp_model(A, b, cost, integer = 1), "integer", "another order")
  expect_bad_argument(lp_model(A, b, cost, quadratic = diag(1:2)), "quadratic", "another order")
  expect_identical(lp_model(A, b, cost, upper = c(chairs = 1))$upper, c(Inf, 1))
})

test_that("a transportation problem may be a wide or a long table, with closed routes", {
  supply <- c(Zug = 5, Bern = 5)
  demand <- c(`St Gallen` = 4, Chur = 4)
  for (cost in list(
    csv("Depot,Chur,St Gallen", "Bern,,1", "Zug,3,2"),
    csv("Depot,Chur,St Gallen,", "Bern,-,1,", "Zug,3,2,"),
    csv("origin,destination,unit cost", "Bern,St Gallen,1", "Zug,St Gallen,2", "Zug, Chur,3")
  )) {
    expect_equal(solve_lp(transportation_model(cost, supply, demand))$f_opt, 16)
  }
  expect_match(printed(transportation_model(cost, supply, demand)), "cost = unit.cost")
  expect_equal(solve_lp(transportation_model(cbind(cost, cap = 3:5), supply, demand))$f_opt, 17)
  expect_equal(solve_lp(transportation_model(rbind(c(1, NA), 2:3), c(5, 5), c(4, 4)))$f_opt, 16)
})

test_that("a matrix that is the other way round is turned", {
  km <- rbind(Bern = c(Basel = 95, Chur = 240), Zug = c(110, 125))
  plan <- function(cost) {
    solve_lp(transportation_model(cost, c(Bern = 7, Zug = 6), c(Basel = 5, Chur = 4)))$f_opt
  }
  expect_equal(c(plan(km), plan(t(km)), plan(through_file(t(km)))), rep(975, 3))
  routes <- data.frame(from = rownames(km), to = rep(colnames(km), each = 2), cost = c(km), min = 1)
  expect_equal(plan(routes), 1105)
  A <- rbind(wood = c(tables = 2, chairs = 1), hours = c(4, 3))
  model <- function(A, ...) lp_model(A, c(wood = 10, hours = 24), c(tables = 3, chairs = 2), ...)
  expect_identical(model(t(A)), model(A))
  expect_bad_argument(model(A, upper = c(table = 1)), "upper", "`tables`")
  expect_bad_argument(model(through_file(replace(A, 3, NA))), "A_mat", "chairs` is empty in row 1")
})

test_that("an amount with a unit is never compared with one in another", {
  expect_bad_argument(knapsack(csv("value,Weight (kg)", "1,2"), "500 g"), "capacity", "units")
  expect_bad_argument(transportation_model(matrix(1), "7 t", "500 kg"), "supply", "units")
  expect_bad_argument(knapsack(1, data.frame(item = "map"), 1), "weights")
  tasks <- data.frame(value = c(1, 2, 4), time = as.difftime(c(30, 40, 50), units = "mins"))
  expect_identical(knapsack(tasks, as.difftime(1.5, units = "hours"))$f_opt, 6)
})

test_that("supplies may be a table, but not one of demands", {
  cost <- rbind(`101` = 1, `102` = 2)
  supply <- data.frame(plant = c(102, 101), supply = c(6, 1))
  expect_equal(solve_lp(transportation_model(cost, supply, 3))$f_opt, 5)
  wants <- data.frame(node = c("A", "C"), demand = c(-3, 3))
  expect_bad_argument(min_cost_flow(roads, supply = wants), "supply", "negative")
})

test_that("what write.csv() and a spreadsheet make of a graph is still that graph", {
  expect_roads(through_file(roads[c(1, NA, 2, 3), ], row.names = as.character(1:4)))
  cells <- rbind(A = c(A = 0, B = 4, C = 9), B = c(0, 0, 3), C = 0)
  for (table in list(through_file(cells), as.data.frame(cells[, 3:1]))) {
    expect_identical(answer(dijkstra(table, "A")), answer(dijkstra(cells, "A")))
  }
})

test_that("an axis is known by one word of its heading", {
  solomon <- cbind(setNames(box, c("XCOORD.", "YCOORD.")), DEMAND = c(10, 50, 20, 70))
  expect_identical(solve_tsp(solomon)$f_opt, 14)
  for (heading in c("stop_lat,stop_lon", "decimalLatitude,decimalLongitude", "LAT_DD,LON_DD")) {
    expect_equal(solve_tsp(csv(heading, "0,0", "0,90", "90,0"))$f_opt, 3 * 6371 * pi / 2)
  }
})

test_that("a half of zeros may be free moves or no distances", {
  half <- as.matrix(dist(box)) * lower.tri(diag(4))
  expect_bad_argument(solve_tsp(half), "problem", "all 0")
  expect_identical(solve_tsp(half, directed = FALSE)$f_opt, 14)
  expect_identical(solve_tsp(half, directed = TRUE)$f_opt, 3)
})

test_that("a file that was read amiss is recognised", {
  expect_bad_argument(dijkstra(csv("from;to;km", "A;B;4"), "A"), "graph", "read.csv2")
  expect_bad_argument(knapsack(csv("item;value;weight", "a;12;4,5", "b;3;2"), 8), "values", "csv2")
  titled <- csv("Stops,,", "city,lon,lat", "a,1,2", "b,3,4", "c,5,7")
  expect_bad_argument(solve_tsp(titled), "problem", "title")
  expect_bad_argument(solve_tsp(csv("x,y", "1,2", "3,")), "problem", "y` has no number in row 2")
})

test_that("a CSV file as spreadsheets save it gives the data frame's result", {
  lines <- c("from,to,weight", "A,B,4", "B,C,3.0", "A,C,9")
  european <- chartr(",.", ";,", lines)
  for (path in list(
    csv_file(lines), csv_file(lines, ending = "\r\n"), csv_file(european),
    csv_file(chartr(",", "\t", lines)), csv_file(paste0("\ufeff", lines[[1]]), lines[-1]),
    csv_file("Roads of the region", "", lines), csv_file("Roads;;", ";;", european),
    csv_file("sep=;", european), csv_file(paste0(lines, ",")), csv_file(lines, ",,", "Total,,16"),
    csv_file(chartr(",", ";", lines)), csv_file(lines[1:2], "B,C,\"3,0\"", lines[[4]])
  )) {
    expect_roads(path)
  }
  expect_identical(solve_tsp(csv_file(",1,2,3", "1,0,3,4", "2,3,0,5", "3,4,5,0"))$f_opt, 12)
  expect_identical(knapsack(csv_file("item;value;weight", "a;12;4,5", "b;3;2"), 6)$f_opt, 12)
  model <- transportation_model(
    csv_file("plant,X,Y", "Z\u00fcrich,1,2", "Gen\u00e8ve,30,10"),
    csv_file("plant,supply", "Gen\u00e8ve,1", "Z\u00fcrich,10"), c(X = 5, Y = 5)
  )
  expect_equal(solve_lp(model)$f_opt, 15)
})

test_that("a CSV file that cannot be read whole is an error", {
  refused <- function(path, regexp) expect_bad_argument(dijkstra(path, "A"), "graph", regexp)
  refused("no such file.csv", "no such file")
  refused(csv_file(""), "empty")
  refused(csv_file("from,to,km", "A,B,4", "B,C,3", "C,D,1,extra", "D,E,2"), "one table")
  refused(csv_file("from;to;km", "A;B;1.200", "B;C;3"), "thousands")
  latin <- csv_file("")
  writeBin(charToRaw("from,to\nA,Z\xfcrich\n"), latin)
  refused(latin, "fileEncoding")
})

test_that("a file of numbers with no headings loses no row", {
  square <- c("0,3,5,4", "3,0,4,5", "5,4,0,3", "4,5,3,0")
  expect_bad_argument(solve_tsp(csv_file(square)), "problem", "look like a row")
  expect_bad_argument(dijkstra(csv(square), 1), "graph", "look like a row")
  expect_identical(solve_tsp(csv("11,12,13,14", square))$f_opt, 14)
  costs <- c("Ann,9,2,7", "Bob,6,4,3", "Cy,5,8,1")
  assigned <- function(...) bipartite_matching(csv_file(...), weights = TRUE)$f_opt
  expect_bad_argument(assigned(costs), "graph", "look like a row")
  expect_identical(c(assigned(",101,205,300", costs), assigned("who,1,2,3", costs)), c(9, 9))
})

test_that("row numbers, notes, averages and rates are not taken for data", {
  expect_identical(dijkstra(csv_file("#,from,to", "1,A,B", "2,B,C", "3,A,C"), "A", "C")$f_opt, 1)
  roads <- c("from,to,km", "1.1,1.2,2", "1.2,1.3,3", "1.10,1.3,1")
  for (note in list(NULL, c(",,", "Source: atlas,,"), c("", "\"Ours, 2024\"", "Draft"))) {
    expect_identical(dijkstra(csv_file(roads, note), "1.1", "1.3")$f_opt, 5)
  }
  expect_bad_argument(dijkstra(csv_file("Author:,Me,", roads), "1.1"), "graph", "a title")
  items <- c("item,value,weight", "map,4.3,1.3", "tent,10.3,3.3", "stove,7.3,3.3")
  expect_bad_argument(knapsack(csv(items, ",22.0,8.0"), 16), "values", "has no label")
  expect_bad_argument(knapsack(csv(items, "Average,7.3,2.6"), 16), "values", "\"Average\"")
  expect_bad_argument(knapsack(csv("item,value per kg,kg", items[-1]), 16), "values", "multiplied")
  expect_equal(knapsack(csv("item,value per unit,kg", items[-1]), 16)$f_opt, 21.9)
})

test_that("a square table of two sides is not matched as an adjacency matrix", {
  pairs <- diag(4)[c(2, 1, 4, 3), ]
  expect_identical(bipartite_matching(pairs)$f_opt, 2)
  dimnames(pairs) <- list(c("Ann", "Bob", "Cy", "Di"), paste0("j", 1:4))
  expect_bad_argument(bipartite_matching(pairs), "graph", "one side in its rows")
  expect_bad_argument(bipartite_matching(diag(4)[c(2:4, 1), ]), "graph", "one side in its rows")
})

test_that("routes are a list if they have two columns of labels and a cost", {
  routes <- data.frame(works = c("P", "Q"), shop = "X", cost = 1:2)
  expect_identical(solve_lp(transportation_model(routes, c(Q = 1, P = 1), c(X = 2)))$f_opt, 3)
})

test_that("a square table that write.csv() numbered keeps its headings", {
  square <- data.frame(Oslo = c(0, 2, 9), Bern = c(2, 0, 3), Rome = c(9, 3, 0))
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv(square, path)
  expect_identical(dijkstra(path, "Oslo", "Rome")$path, names(square))
  utils::write.csv(diag(3) * 4, path, row.names = FALSE)
  term <- function(Q) lp_model(diag(3), rep(1, 3), c(1, 1, 1), quadratic = Q)$quadratic
  expect_identical(term(path), term(diag(3) * 4))
})
