#include "linear/model/mps_lines.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/number_text.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

namespace {

constexpr std::size_t kLongestLine = 10000;

struct Field {
  std::size_t first;
  std::size_t width;
};

constexpr std::array<Field, 6> kFixedFields = {
    {{1, 2}, {4, 8}, {14, 8}, {24, 12}, {39, 8}, {49, 12}}};

// The control characters include the old end-of-file mark, Ctrl-Z.
bool is_blank(char letter) { return static_cast<unsigned char>(letter) <= ' '; }

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view part(std::string_view line, std::size_t first, std::size_t width) {
  return first < line.size() ? trimmed(line.substr(first, width)) : std::string_view();
}

}  // namespace

bool MpsLines::next() {
  while (!rest_.empty()) {
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '\r') ++end;
    line_ = rest_.substr(0, end);
    rest_.remove_prefix(std::min(rest_.size(), end + (rest_.substr(end, 2) == "\r\n" ? 2 : 1)));
    ++number_;
    if (!line_.empty() && line_.front() == '*') {
      std::string comment = upper_case(line_.substr(0, 20));
      comment.erase(std::remove_if(comment.begin(), comment.end(), is_blank), comment.end());
      comment_says_maximize_ |= comment.rfind("*SENSE:MAX", 0) == 0;
      continue;
    }
    if (line_.size() > kLongestLine) fail("the line has over 10,000 characters");
    words_.clear();
    for (std::size_t k = 0; k < line_.size(); ++k) {
      const std::size_t first = k;
      while (k < line_.size() && !is_blank(line_[k])) ++k;
      if (k > first) words_.push_back(line_.substr(first, k - first));
    }
    if (!words_.empty() && words_[0] != "*") return true;
  }
  return false;
}

std::string_view MpsLines::after_first_word() const {
  return trimmed(trimmed(line_).substr(words_[0].size()));
}

const std::vector<std::string_view>& MpsLines::fields() {
  if (!fixed_) return words_;
  fields_.clear();
  std::size_t done = 0;
  for (const auto [first, width] : kFixedFields) {
    if (!part(line_, done, first - done).empty()) fail("text lies outside the fixed-form fields");
    const std::string_view field = part(line_, first, width);
    if ((first == 14 || first == 39) && field.substr(0, 1) == "$") return fields_;
    if (!field.empty()) fields_.push_back(field);
    done = first + width;
  }
  if (!part(line_, done, 1).empty()) fail("text lies outside the fixed-form fields");
  return fields_;
}

double MpsLines::to_number(std::string_view field) const {
  // Fortran writes the exponent with a D.
  std::string text(field);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  const double value = parse_number(text);
  if (std::isnan(value)) fail("expected a number, but found " + in_quotes(field));
  return value;
}

void MpsLines::fail(const std::string& message) const {
  throw FileError{std::max<Index>(number_, 1), message};
}

}  // namespace optimlab::linear
