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
  // Whether the place of a record's first name is empty, so that the name above goes on.
  bool continues() const { return line_.find_first_not_of(' ') >= kEndOfFirstName; }
  // Whether a comment has said "*SENSE:Maximize", which is all that PuLP writes.
  bool comment_says_maximize() const { return comment_says_maximize_; }
  void drop_words_from(std::size_t first) { words_.resize(first); }
  Index number() const { return number_; }

  // Split at white space.
  const std::vector<std::string_view>& words() const { return words_; }
  std::string_view after_first_word() const;
  // The fields that are not blank, by position in fixed form and by white space in free form.
  const std::vector<std::string_view>& fields();

  double to_number(std::string_view field) const;
  [[noreturn]] void fail(const std::string& message) const;

 private:
  static constexpr std::size_t kEndOfFirstName = 12;

  std::string_view rest_;
  bool comment_says_maximize_ = false;
  bool fixed_;
  std::string_view line_;
  Index number_ = 0;
  std::vector<std::string_view> words_;
  std::vector<std::string_view> fields_;
};

}  // namespace optimlab::linear
