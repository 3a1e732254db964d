#pragma once

#include <cstdint>
#include <vector>

#include "core/algebra.h"
#include "program/builder.h"

namespace optimlab::fit {

enum class Form : std::uint8_t {
  Likelihood,  // `scale` times a negative log-likelihood
  Presumed,    // the same, if the logarithms that it adds up are what they seem
  Squares,     // `scale` times a weighted sum of squared residuals
  Penalised,
  Weighted,   // by numbers that are no frequencies
  Ambiguous,  // in its scale
  Unknown
};

const char* name_of(Form form);

// What a minimised function is, as a statistical model.
struct Likelihood {
  Form form = Form::Unknown;
  double scale = 1;
  double value = 0;               // of the function as it was read, in the user's sign
  bool by_hand = true;            // it calls no density, and so may leave out constants
  std::vector<double> weights;    // of the observations, if they can be told apart
  std::vector<double> responses;  // if every term is the density of a number in the data
  // For each observation its term of sign * f, or for squares its weighted residual. Empty if
  // they cannot be had.
  Span terms;
};

// Reads sign * `output` at x, and adds the code of the terms to the builder. The program has its
// probabilities marked. Throws structure::Obstacle.
Likelihood read_likelihood(Builder& builder, Span output, const Vector& x, double sign);

}  // namespace optimlab::fit
