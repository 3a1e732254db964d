#include "heuristic/tsp/tsplib.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <initializer_list>

#include "core/number_text.h"
#include "heuristic/tolerances.h"

namespace optimlab::tsp {

namespace {

constexpr Index kMostCitiesInFile = 10000000;

bool is_one_of(const std::string& word, std::initializer_list<const char*> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool has(const std::string& word, const char* part) { return word.find(part) != std::string::npos; }

std::string printable(std::string_view text) {
  std::string shown(text.substr(0, 60));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return shown;
}

std::string quote(std::string_view text) { return "\"" + printable(text) + "\""; }

class Parser {
 public:
  Parser(std::string_view text, Limiter& limiter) : text_(text), limiter_(limiter) {}

  TsplibFile parse() {
    for (std::string key = keyword(); key != "EOF" && !key.empty(); key = keyword())
      read_entry(key);
    number_from_one(file_.tour);
    number_from_one(file_.fixed_edges);
    if (is_tour_ && file_.tour.empty()) fail("the file ends without its TOUR_SECTION");
    if (is_tour_) return std::move(file_);
    if (file_.weight_type.empty()) fail("the file ends without an EDGE_WEIGHT_TYPE");
    const bool is_explicit = file_.weight_type == "EXPLICIT";
    if ((is_explicit ? file_.weights : file_.coordinates).empty()) {
      fail(std::string("the file ends without its ") +
           (is_explicit ? "EDGE_WEIGHT_SECTION" : "NODE_COORD_SECTION"));
    }
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    throw TsplibFault{word_line_, message};
  }

  static bool is_break(char c) { return c == '\n' || c == '\r'; }
  static bool is_gap(char c) { return c == ' ' || c == '\t' || c == ':' || c == '\x1a'; }

  bool at_line_end() {
    while (at_ < text_.size() && is_gap(text_[at_])) ++at_;
    return at_ == text_.size() || is_break(text_[at_]);
  }

  std::string_view word() {
    limiter_.tick(50);
    for (; at_line_end() && at_ < text_.size(); ++at_) {
      if (text_.substr(at_, 2) != "\r\n") ++line_;
    }
    const std::size_t first = at_;
    while (at_ < text_.size() && !is_gap(text_[at_]) && !is_break(text_[at_])) ++at_;
    if (at_ > first) word_line_ = line_;
    return text_.substr(first, at_ - first);
  }

  std::string keyword() {
    std::string key = printable(word());
    for (char& c : key) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
    return key;
  }

  std::string rest_of_line() {
    at_line_end();
    const std::size_t first = at_;
    while (at_ < text_.size() && !is_break(text_[at_])) ++at_;
    const std::string_view rest = text_.substr(first, at_ - first);
    return std::string(rest.substr(0, rest.find_last_not_of(" \t") + 1));
  }

  std::string choice(const std::string& key, std::initializer_list<const char*> choices) {
    std::string value = at_line_end() ? "" : keyword();
    if (!is_one_of(value, choices)) fail(key + " " + quote(value) + " is not supported");
    rest_of_line();
    return value;
  }

  double number(const char* what) {
    const std::string_view text = word();
    if (text.empty()) fail(std::string("the file ends where ") + what + " is due");
    const double value = parse_number(text);
    if (!(std::abs(value) <= kLargestNumber)) {
      fail(quote(text) + " stands where " + what + " is due");
    }
    return value;
  }

  Index whole_number(const char* what, Index least, Index most) {
    const double value = number(what);
    if (value < static_cast<double>(least) || value > static_cast<double>(most) ||
        value != std::floor(value)) {
      fail(std::string(what) + " must be a whole number from 1 to " + std::to_string(most));
    }
    return static_cast<Index>(value);
  }

  void read_entry(const std::string& key) {
    if (key == "NAME") {
      file_.name = rest_of_line();
    } else if (key == "TYPE") {
      is_tour_ = choice(key, {"TSP", "ATSP", "TOUR"}) == "TOUR";
    } else if (key == "DIMENSION" && file_.cities == 0) {
      file_.cities = whole_number("DIMENSION", 1, kMostCitiesInFile);
    } else if (key == "EDGE_WEIGHT_TYPE" && file_.weight_type.empty()) {
      file_.weight_type = choice(key, {"EXPLICIT", "EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D",
                                       "MAN_3D", "MAX_2D", "MAX_3D", "ATT", "GEO"});
    } else if (key == "EDGE_WEIGHT_FORMAT") {
      format_ = choice(
          key, {"FUNCTION", "FULL_MATRIX", "UPPER_ROW", "LOWER_ROW", "UPPER_DIAG_ROW",
                "LOWER_DIAG_ROW", "UPPER_COL", "LOWER_COL", "UPPER_DIAG_COL", "LOWER_DIAG_COL"});
    } else if (key == "NODE_COORD_SECTION" && file_.coordinates.empty()) {
      if (file_.weight_type.empty()) fail("EDGE_WEIGHT_TYPE must come before " + key);
      file_.coordinates = read_points(has(file_.weight_type, "3D") ? 3 : 2);
    } else if (key == "DISPLAY_DATA_SECTION") {
      file_.display = read_points(2);
    } else if (key == "EDGE_WEIGHT_SECTION" && file_.weights.empty()) {
      read_weights();
    } else if (key == "TOUR_SECTION" && file_.tour.empty()) {
      read_tours();
    } else if (is_one_of(key, {"FIXED_EDGES_SECTION", "FIXED_EDGES"}) &&
               file_.fixed_edges.empty()) {
      file_.fixed_edges = read_cities();
      if (file_.fixed_edges.size() % 2 != 0) fail("a fixed edge needs two cities");
    } else if (is_one_of(key, {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}) ||
               is_other_header(key)) {
      rest_of_line();
    } else if (std::isdigit(static_cast<unsigned char>(key[0])) != 0) {
      fail("there are more numbers than DIMENSION allows, or a section has no heading");
    } else {
      fail("the keyword " + quote(key) + " is unknown, repeated or not supported");
    }
  }

  // Such as "BEST_KNOWN: 14". A section, or a key that may come only once, would matter.
  bool is_other_header(const std::string& key) const {
    const std::size_t next = text_.find_first_not_of(" \t", at_);
    return next != std::string_view::npos && text_[next] == ':' && !has(key, "SECTION") &&
           std::isalpha(static_cast<unsigned char>(key[0])) != 0 &&
           !is_one_of(key, {"DIMENSION", "EDGE_WEIGHT_TYPE", "FIXED_EDGES"});
  }

  // Files number their cities from 1, or from 0, which shows once 0 or DIMENSION comes up.
  Index city_number(Index least = 0) {
    const Index city = whole_number("the number of a city", least, dimension());
    has_zero_ = has_zero_ || city == 0;
    has_last_ = has_last_ || city == dimension();
    if (has_zero_ && has_last_) fail("cities are numbered both from 0 and from 1");
    return city;
  }

  void number_from_one(std::vector<int>& cities) const {
    for (int& city : cities) city += has_zero_ ? 1 : 0;
  }

  bool number_is_next() const {
    const std::size_t next = text_.find_first_not_of(" \t\r\n", at_);
    return next != std::string_view::npos &&
           (text_[next] == '-' || std::isdigit(static_cast<unsigned char>(text_[next])) != 0);
  }

  // Up to a -1, or to the next keyword.
  std::vector<int> read_cities() {
    std::vector<int> cities;
    at_line_end();
    while (number_is_next()) {
      const Index city = city_number(-1);
      if (city < 0) break;
      cities.push_back(static_cast<int>(city));
    }
    return cities;
  }

  // The number of cities in the tour ahead, which must be closed for that to be known.
  Index tour_length() const {
    Parser ahead = *this;
    Index count = 0;
    for (double first = kNaN, last = kNaN;; ++count) {
      const double city = ahead.number("a city, or the -1 that ends the tour");
      if (city < 0) return count > 1 && last == first ? count - 1 : count;
      if (count == 0) first = city;
      last = city;
    }
  }

  // The first tour is kept.
  void read_tours() {
    if (file_.cities == 0) file_.cities = tour_length();
    std::vector<int>& tour = file_.tour = read_cities();
    if (tour.size() > 1 && tour.front() == tour.back()) tour.pop_back();
    std::vector<int> sorted = tour;
    std::sort(sorted.begin(), sorted.end());
    if (static_cast<Index>(tour.size()) != dimension() ||
        std::adjacent_find(sorted.begin(), sorted.end()) != sorted.end())
      fail("the tour must have each city once");
    while (number_is_next()) read_cities();
  }

  Index dimension() const {
    if (file_.cities == 0) fail("DIMENSION must come before the data");
    return file_.cities;
  }

  std::vector<double> read_points(Index axes) {
    const Index n = dimension();
    std::vector<double> points(n * axes, kNaN);
    for (Index row = 0; row < n; ++row) {
      const Index number_in_file = city_number();
      const Index city = number_in_file % n;
      if (!std::isnan(points[city]))
        fail("city " + std::to_string(number_in_file) + " comes twice");
      for (Index axis = 0; axis < axes; ++axis) {
        if (at_line_end()) fail("the city has too few coordinates");
        points[city + axis * n] = number("a coordinate");
      }
      if (!at_line_end()) fail("the city has too many coordinates");
    }
    for (auto axis = points.begin(); !has_zero_ && axis != points.end(); axis += n)
      std::rotate(axis, axis + 1, axis + n);
    return points;
  }

  void read_weights() {
    const Index n = dimension();
    if (format_ == "FUNCTION") fail("a matrix EDGE_WEIGHT_FORMAT must come before the weights");
    // Memory is taken only for a matrix that the file is long enough to hold.
    if (n * (n - 1) / 2 > static_cast<Index>(text_.size()) + 1000000) {
      fail("the file is too short for the weights of " + std::to_string(n) + " cities");
    }
    const bool full = format_ == "FULL_MATRIX";
    const bool upper = has(format_, "UPPER") == has(format_, "ROW");
    const Index diagonal = has(format_, "DIAG") ? 1 : 0;
    file_.weights.assign(n * n, 0);
    for (Index i = 0; i < n; ++i) {
      const Index end = full || upper ? n : i + diagonal;
      for (Index j = !full && upper ? i + 1 - diagonal : 0; j < end; ++j) {
        file_.weights[i + j * n] = number("a weight");
        if (!full) file_.weights[j + i * n] = file_.weights[i + j * n];
      }
    }
  }

  std::string_view text_;
  Limiter& limiter_;
  std::size_t at_ = 0;
  Index line_ = 1;
  Index word_line_ = 1;
  std::string format_ = "FUNCTION";
  bool is_tour_ = false;
  bool has_zero_ = false;
  bool has_last_ = false;
  TsplibFile file_;
};

}  // namespace

TsplibFile parse_tsplib(std::string_view text, Limiter& limiter) {
  return Parser(text, limiter).parse();
}

}  // namespace optimlab::tsp
