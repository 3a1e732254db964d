// The self-starting curves of nls(), without the gradient that R attaches to their values.
#include "bridge/translator/entries.h"

namespace optimlab::translator {

std::vector<Operation> curve_entries() {
  return {
      statistic("SSasymp",
                "function(input, Asym, R0, lrc) Asym + (R0 - Asym) * exp(-exp(lrc) * input)"),
      statistic("SSasympOff",
                "function(input, Asym, lrc, c0) Asym * (1 - exp(-exp(lrc) * (input - c0)))"),
      statistic("SSasympOrig", "function(input, Asym, lrc) Asym * (1 - exp(-exp(lrc) * input))"),
      statistic("SSbiexp", R"(function(input, A1, lrc1, A2, lrc2) {
        A1 * exp(-exp(lrc1) * input) + A2 * exp(-exp(lrc2) * input)
      })"),
      statistic("SSfpl",
                "function(input, A, B, xmid, scal) A + (B - A) / (1 + exp((xmid - input) / scal))"),
      statistic("SSgompertz", "function(x, Asym, b2, b3) Asym * exp(-b2 * b3^x)"),
      statistic("SSlogis",
                "function(input, Asym, xmid, scal) Asym / (1 + exp((xmid - input) / scal))"),
      statistic("SSmicmen", "function(input, Vm, K) Vm * input / (K + input)"),
      statistic("SSweibull",
                "function(x, Asym, Drop, lrc, pwr) Asym - Drop * exp(-exp(lrc) * x^pwr)"),
  };
}

}  // namespace optimlab::translator
