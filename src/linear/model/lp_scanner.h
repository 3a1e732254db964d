#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "core/limiter.h"

namespace optimlab::linear {

enum class LpSection : std::uint8_t {
  Minimize,
  Maximize,
  Constraints,
  Lazy,  // constraints that a solver may add late
  Bounds,
  General,
  Binary,
  Semicontinuous,
  Unsupported,
  End
};

// Takes the pieces of an LP file one by one. Each call skips white space and comments first, and
// takes nothing if its kind of piece is not next. A copy is a place to go back to.
class LpScanner {
 public:
  struct Heading {
    LpSection section;
    std::string_view text;
  };

  LpScanner(std::string_view text, Limiter& limiter);

  bool at_end();
  // Whether the next piece is the first of its line, and whether it is indented too.
  bool starts_line();
  bool indented();
  Index line() const { return piece_line_; }

  std::optional<Heading> heading();
  std::optional<std::string_view> label();
  std::optional<std::string_view> name();
  std::optional<double> number();  // with no sign; "inf" counts
  std::optional<double> sign();
  std::optional<char> sense();  // 'L', 'E' or 'G'
  bool take(std::string_view symbol);
  // Whether an operator comes next on this line.
  bool before_operator();

  [[noreturn]] void fail(const std::string& message) const;
  [[noreturn]] void expected(const std::string& what);

 private:
  void skip();
  char at(std::size_t offset) const { return offset < rest_.size() ? rest_[offset] : '\n'; }
  std::size_t name_length() const;
  std::size_t phrase_length(std::string_view phrase) const;
  std::string_view advance(std::size_t length);

  std::string_view rest_;
  Limiter* limiter_;
  bool spaced_;  // Gurobi puts spaces around operators, and so allows them within names
  Index line_ = 1;
  Index piece_line_ = 1;
  bool starts_line_ = true;
  bool indented_ = false;
};

}  // namespace optimlab::linear
