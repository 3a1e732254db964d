#include "core/number_text.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "core/types.h"

namespace optimlab {

double parse_number(std::string_view text) {
  // strtod() would also take hexadecimal numbers, which in a file of ours are mistakes.
  if (text.empty() || text.find_first_of("xX") != std::string_view::npos) return kNaN;
  // Most numbers of a large file are short and whole, and these are exact without strtod().
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (text.size() <= 15 && std::all_of(text.begin(), text.end(), is_digit)) {
    double whole = 0;
    for (const char c : text) whole = 10 * whole + (c - '0');
    return whole;
  }
  const std::string copy(text);
  char* end = nullptr;
  const double number = std::strtod(copy.c_str(), &end);
  return end == copy.c_str() + copy.size() ? number : kNaN;
}

std::string exact_text(double number) {
  std::array<char, 32> text{};
  for (int digits = 15; digits <= 17; ++digits) {
    std::snprintf(text.data(), text.size(), "%.*g", digits, number);
    if (parse_number(text.data()) == number) break;
  }
  return text.data();
}

}  // namespace optimlab
