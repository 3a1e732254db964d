#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/types.h"

namespace optimlab::linear {

// Steps through the lines of an MPS file that are neither blank nor comments, and splits them.
class MpsLines {
 public:
  MpsLines(std::string_view text, bool fixed) : rest_(text), fixed_(fixed) {}

  bool next();
  bool indented() const { return line_.front() == ' ' || line_.front() == '\t'; }
  Index number() const { return number_; }

  // Split at white space.
  const std::vector<std::string_view>& words() const { return words_; }
  std::string_view after_first_word() const;
  // The fields that are not blank, by position in fixed form and by white space in free form.
  const std::vector<std::string_view>& fields();

  double to_number(std::string_view field) const;
  [[noreturn]] void fail(const std::string& message) const;

 private:
  std::string_view rest_;
  bool fixed_;
  std::string_view line_;
  Index number_ = 0;
  std::vector<std::string_view> words_;
  std::vector<std::string_view> fields_;
};

std::string upper_case(std::string_view text);
std::string in_quotes(std::string_view text);

}  // namespace optimlab::linear
