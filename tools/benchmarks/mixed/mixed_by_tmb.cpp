// The models of section `mixed` for TMB.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_STRING(name);
  DATA_VECTOR(y);
  DATA_VECTOR(x);
  DATA_IVECTOR(group);
  DATA_IVECTOR(other);
  PARAMETER_VECTOR(b);
  PARAMETER_VECTOR(log_sd);
  PARAMETER_VECTOR(u);
  const vector<Type> sd = exp(log_sd);
  Type total = 0;
  if (name == "state_space") {
    const Type a = tanh(b[1]);
    total -= dnorm(u[0], Type(0), sd[0] / sqrt(1 - a * a), true);
    for (int i = 1; i < u.size(); ++i) total -= dnorm(u[i], a * u[i - 1], sd[0], true);
    for (int i = 0; i < y.size(); ++i) total -= dpois(y[i], exp(b[0] + u[i]), true);
    return total;
  }
  total -= dnorm(u, Type(0), sd[0], true).sum();
  for (int i = 0; i < y.size(); ++i) {
    const Type eta = b[0] + b[1] * x[i] + u[group[i] - 1];
    if (name == "linear") total -= dnorm(y[i], eta, sd[1], true);
    if (name == "logistic") total -= dbinom(y[i], Type(1), invlogit(eta), true);
    if (name == "crossed") total -= dpois(y[i], exp(eta + u[other[i] - 1]), true);
  }
  return total;
}
