#pragma once

#include <cstdint>

namespace optimlab {

// 2^64 over the golden ratio, whose multiples spread evenly.
constexpr std::uint64_t kGoldenGamma = 0x9E3779B97F4A7C15U;

// A one-to-one scramble of the bits, with the multipliers of SplitMix64. It leaves 0 as it is.
constexpr std::uint64_t mixed(std::uint64_t word) {
  word = (word ^ (word >> 32U)) * 0xBF58476D1CE4E5B9U;
  return (word ^ (word >> 29U)) * 0x94D049BB133111EBU;
}

}  // namespace optimlab
