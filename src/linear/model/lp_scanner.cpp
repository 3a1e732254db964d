#include "linear/model/lp_scanner.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/number_text.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

namespace {

constexpr std::size_t kLongestLpName = 1000;
constexpr std::size_t kLpHeader = 1000;

using S = LpSection;

// A phrase comes before any that it starts with.
constexpr std::array<std::pair<std::string_view, LpSection>, 37> kHeadings = {
    {{"minimize", S::Minimize},
     {"minimise", S::Minimize},
     {"minimum", S::Minimize},
     {"min", S::Minimize},
     {"maximize", S::Maximize},
     {"maximise", S::Maximize},
     {"maximum", S::Maximize},
     {"max", S::Maximize},
     {"subject to", S::Constraints},
     {"such that", S::Constraints},
     {"s.t.", S::Constraints},
     {"st.", S::Constraints},
     {"st", S::Constraints},
     {"lazy constraints", S::Lazy},
     {"user cuts", S::Lazy},
     {"bounds", S::Bounds},
     {"bound", S::Bounds},
     {"general constraints", S::Unsupported},
     {"generals", S::General},
     {"general", S::General},
     {"gen", S::General},
     {"integers", S::General},
     {"integer", S::General},
     {"int", S::General},
     {"binaries", S::Binary},
     {"binary", S::Binary},
     {"bin", S::Binary},
     {"semi-continuous", S::Semicontinuous},
     {"semis", S::Semicontinuous},
     {"semi", S::Semicontinuous},
     {"sos", S::Unsupported},
     {"sos1", S::Unsupported},
     {"sos2", S::Unsupported},
     {"pwlobj", S::Unsupported},
     {"pwl", S::Unsupported},
     {"multi-objectives", S::Unsupported},
     {"end", S::End}}};

bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }
bool is_line_break(char c) { return c == '\n' || c == '\r'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_among(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }
char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// Text pasted from a document has these for spaces and operators: the no-break, thin, narrow and
// zero-width spaces, the minus sign, the dot and the cross of a product, and a superscript 2.
constexpr std::array<std::string_view, 8> kTypesetSigns = {
    "\xC2\xA0",     "\xE2\x80\x89", "\xE2\x80\xAF", "\xE2\x80\x8B",
    "\xE2\x88\x92", "\xC2\xB7",     "\xC3\x97",     "\xC2\xB2"};

// Dashes and the rest of Unicode's General Punctuation may stand within a name, but not start it.
bool has_typeset_sign(std::string_view name) {
  if (std::all_of(name.begin(), name.end(),
                  [](char c) { return static_cast<unsigned char>(c) < 0x80; }))
    return false;
  return name.substr(0, 2) == "\xE2\x80" ||
         std::any_of(kTypesetSigns.begin(), kTypesetSigns.end(), [&](std::string_view sign) {
           return name.find(sign) != std::string_view::npos;
         });
}

}  // namespace

LpScanner::LpScanner(std::string_view text, Limiter& limiter)
    : rest_(text),
      limiter_(&limiter),
      spaced_(text.substr(0, kLpHeader).find("LP format - for model browsing") !=
              std::string_view::npos) {}

void LpScanner::skip() {
  for (bool in_comment = false; !rest_.empty(); rest_.remove_prefix(1)) {
    const char c = rest_.front();
    in_comment = (in_comment || c == '\\') && !is_line_break(c);
    if (!in_comment && !is_space(c)) return;
    if (is_line_break(c) && !(c == '\r' && at(1) == '\n' && rest_.size() > 1)) ++line_;
    starts_line_ = starts_line_ || is_line_break(c);
    indented_ = !is_line_break(c);
  }
}

std::string_view LpScanner::advance(std::size_t length) {
  limiter_->tick(100);
  const std::string_view piece = rest_.substr(0, length);
  rest_.remove_prefix(piece.size());
  piece_line_ = line_;
  starts_line_ = false;
  return piece;
}

bool LpScanner::at_end() {
  skip();
  return rest_.empty();
}

bool LpScanner::starts_line() { return at_end() || starts_line_; }
bool LpScanner::indented() { return !starts_line() || indented_; }
bool LpScanner::before_operator() { return !starts_line() && is_among(at(0), "+-*<>=:"); }

// Within the brackets of a name such as x[a-b,1], anything goes.
std::size_t LpScanner::name_length() const {
  if (is_among(at(0), "+-*^<>=:[]")) return 0;
  std::size_t length = 0;
  for (int depth = 0;; ++length) {
    const char c = at(length);
    if (length > kLongestLpName) throw FileError{line_, "a name has over 1,000 characters"};
    if (is_space(c) || c == '\\') return length;
    const bool ends = spaced_ ? c == ':' && is_space(at(length + 1)) : is_among(c, "+-*^<>=:]");
    if (depth == 0 && ends) return length;
    depth = std::max(depth + (c == '[' ? 1 : c == ']' ? -1 : 0), 0);
  }
}

// 0 unless the phrase comes next as whole words, in any case and spacing.
std::size_t LpScanner::phrase_length(std::string_view phrase) const {
  std::size_t length = 0;
  for (const char letter : phrase) {
    if (letter != ' ' && lower_case(at(length++)) != letter) return 0;
    if (letter == ' ' && !is_among(at(length), " \t")) return 0;
    while (letter == ' ' && is_among(at(length), " \t")) ++length;
  }
  return is_space(at(length)) || is_among(at(length), "\\+-<>=:") ? length : 0;
}

std::optional<LpScanner::Heading> LpScanner::heading() {
  skip();
  for (const auto& [phrase, section] : kHeadings) {
    if (const std::size_t length = phrase_length(phrase)) return Heading{section, advance(length)};
  }
  return std::nullopt;
}

std::optional<std::string_view> LpScanner::label() {
  skip();
  std::size_t length = name_length();
  // Only a colon ends a label, so it may hold a minus sign, as those from MPS files do.
  while (length > 0 && length < kLongestLpName && !is_space(at(length)) &&
         !is_among(at(length), ":<>=\\"))
    ++length;
  std::size_t colon = length;
  while (is_among(at(colon), " \t")) ++colon;
  if (length == 0 || at(colon) != ':') return std::nullopt;
  return advance(colon + 1).substr(0, length);
}

std::optional<std::string_view> LpScanner::name() {
  skip();
  const bool is_number = is_digit(at(0)) || (at(0) == '.' && is_digit(at(1)));
  const std::size_t length = is_number ? 0 : name_length();
  if (has_typeset_sign(rest_.substr(0, length))) {
    throw FileError{line_, in_quotes(rest_.substr(0, length)) +
                               " has a typeset space or sign; type the plain one"};
  }
  return length > 0 ? std::optional(advance(length)) : std::nullopt;
}

std::optional<double> LpScanner::number() {
  skip();
  if (const std::size_t length = std::max(phrase_length("inf"), phrase_length("infinity"))) {
    advance(length);
    return kInfinity;
  }
  if (!is_digit(at(0)) && !(at(0) == '.' && is_digit(at(1)))) return std::nullopt;
  const auto after_digits = [&](std::size_t from) {
    while (is_digit(at(from))) ++from;
    return from;
  };
  std::size_t length = after_digits(0);
  if (at(length) == '.') length = after_digits(length + 1);
  const std::size_t exponent = length + (is_among(at(length + 1), "+-") ? 2 : 1);
  if (lower_case(at(length)) == 'e' && is_digit(at(exponent))) length = after_digits(exponent);
  if (is_among(at(length), ",./") && is_digit(at(length + 1))) expected("a number such as 1234.5");
  return as_limit(parse_number(advance(length)));
}

bool LpScanner::take(std::string_view symbol) {
  skip();
  if (rest_.substr(0, symbol.size()) != symbol) return false;
  advance(symbol.size());
  return true;
}

std::optional<double> LpScanner::sign() {
  if (take("->") || take("<->")) fail("indicator constraints are not supported");
  if (take("^")) fail("quadratic terms belong in the objective, as in [ x^2 + 4 x * y ] / 2");
  if (take("+")) return 1;
  return take("-") ? std::optional(-1.0) : std::nullopt;
}

std::optional<char> LpScanner::sense() {
  if (take("<=") || take("=<") || take("<")) return 'L';
  if (take(">=") || take("=>") || take(">")) return 'G';
  return take("==") || take("=") ? std::optional('E') : std::nullopt;
}

void LpScanner::fail(const std::string& message) const { throw FileError{piece_line_, message}; }

void LpScanner::expected(const std::string& what) {
  if (at_end()) fail("the file ends where " + what + " is due");
  std::size_t length = 0;
  while (!is_space(at(length))) ++length;
  throw FileError{line_, "expected " + what + ", but found " + in_quotes(rest_.substr(0, length))};
}

}  // namespace optimlab::linear
