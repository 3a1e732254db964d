#pragma once

namespace optimlab {

// The host's random stream, so that its seed decides every stochastic method.
class Random {
 public:
  virtual ~Random() = default;
  virtual double uniform(double low, double high) = 0;
};

}  // namespace optimlab
