#include "bridge/choice.h"
#include "bridge/convert.h"
#include "bridge/function_session.h"
#include "bridge/native.h"
#include "bridge/updates.h"
#include "course/minibatch_descent.h"
#include "course/perceptron.h"

namespace {

using optimlab::Activation;
using optimlab::Choices;
using optimlab::Output;
using optimlab::Perceptron;

const Choices<Activation> kActivations = {
    {"tanh", Activation::Tanh}, {"logistic", Activation::Logistic}, {"relu", Activation::Relu}};
const Choices<Output> kOutputs = {{"linear_squared", Output::LinearSquared},
                                  {"probability_squared", Output::ProbabilitySquared},
                                  {"probability_entropy", Output::ProbabilityEntropy}};

// `design` is the list that the R function named_design() makes.
Perceptron perceptron_of(SEXP design, SEXP inputs) {
  const Rcpp::IntegerVector sizes(optimlab::list_element(design, "sizes"));
  return {{sizes.begin(), sizes.end()},
          kActivations.in(design, "activation"),
          kOutputs.in(design, "output"),
          optimlab::to_matrix(inputs)};
}

double network_loss(const double* weights, int /*count*/, double* gradient, void* network) {
  return static_cast<Perceptron*>(network)->loss(weights, gradient);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_network_objective(SEXP design, SEXP inputs, SEXP targets, double decay, int weights) {
  const Rcpp::XPtr<Perceptron> network(new Perceptron(perceptron_of(design, inputs)));
  network->set_targets(optimlab::to_matrix(targets), decay);
  return optimlab::native_objective(network_loss, weights, network.get(), network);
}

// The problem's objective is the loss of the same network on all the cases.
// [[Rcpp::export(rng = false)]]
SEXP cpp_minibatch_descent(SEXP problem, SEXP design, SEXP inputs, SEXP targets, double decay,
                           SEXP update, double batch_size, double rows) {
  optimlab::FunctionSession session(problem);
  Perceptron network = perceptron_of(design, inputs);
  network.set_targets(optimlab::to_matrix(targets), decay);
  optimlab::MinibatchDescent method(session.objective(), session.start().x.size(),
                                    optimlab::update_of(update, session), std::move(network),
                                    static_cast<optimlab::Index>(batch_size), session.random());
  return session.drive(method, rows);
}

// [[Rcpp::export(rng = false)]]
SEXP cpp_network_predict(SEXP design, SEXP inputs, SEXP weights) {
  return optimlab::to_r(perceptron_of(design, inputs).predict(REAL(weights)));
}
