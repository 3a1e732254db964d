template:
  bootstrap: 5
  math-rendering: mathml

reference:
  - title: Descent and Newton methods
    contents:
      - gradient_descent
      - steepest_descent
      - conjugate_gradient
      - line_search
      - interval_search
      - newton_descent
      - broyden_descent
      - newton_raphson
      - penalty_method
      - aitken
      - convergence_rate
      - neural_network
  - title: Real problems
    contents:
      - minimize
      - optimlab_models
      - as_lp_model
      - multi_start
  - title: Fitting models
    contents:
      - least_squares
      - optimlab_model_methods
      - optimlab_likelihood
      - confint.optimlab_fit
      - optimlab_random
      - random_effects
      - optimlab_optim
  - title: Derivatives
    contents:
      - objective
      - auto_grad
      - check_gradient
      - num_grad
      - diff_forward
      - richardson
      - taylor_1
      - taylor_polynomial
      - DualNumber
      - optimlab_compiler
      - optimlab_native
  - title: Optimality
    contents:
      - classify_point
      - check_kkt
      - stationary_points
      - check_convexity
  - title: Linear and integer programs
    contents:
      - simplex_algorithm
      - create_simplex_table
      - lp_model
      - lp_form
      - transportation_model
      - read_mps
      - read_lp
      - solve_lp
      - solve_milp
      - solve_qp
      - vertex_simplex
      - basic_solutions
      - gomory_cut
      - branch_and_bound
  - title: Knapsack, graphs and flows
    contents:
      - knapsack
      - optimlab_graphs
      - optimlab_tables
      - depth_first_search
      - check_bipartite
      - spanning_tree
      - dijkstra
      - floyd_warshall
      - path_to
      - maximum_flow
      - min_cost_flow
      - read_dimacs
      - optimlab_traced
  - title: Heuristics
    contents:
      - minimize_global
      - optimlab_search
      - simulated_annealing
      - hill_climbing
      - tabu_search
      - genetic_algorithm
      - genetic_operators
      - optimlab_draws
      - gray_encode
      - evolution_strategy
      - particle_swarm
      - solve_tsp
      - read_tsplib
      - test_functions
  - title: Setting exercises
    contents:
      - make_exercises
      - write_exercises
  - title: Results and plots
    contents:
      - optimlab_result
      - optimlab_control
      - optimlab_conditions
      - last_run
      - compare_runs
      - compare_methods
      - as_run
      - check_steps
      - show_steps
      - landscape
      - animate_run
      - explore
      - starts_with("plot.")

articles:
  - title: Using the package
    navbar: ~
    contents: [optimlab, migration, performance]
  - title: The course
    navbar: The course
    contents:
      - optimality
      - constraints
      - simplex
      - interior
      - derivatives
      - descent
      - newton
      - fitting
      - dynamic
      - mixed
      - annealing
      - knapsack
      - integer
      - modelling
      - graphs
      - heuristics
      - exam
      - differences
