#include "graph/dimacs.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/number_text.h"

namespace optimlab::graph {

namespace {

constexpr double kMostVertices = 1e8;
constexpr double kMostEdges = 5e8;

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a'; }

std::string lowered(std::string_view word) {
  std::string text(word);
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

// A word from the file, made safe to print.
std::string quoted(std::string_view word) {
  if (word.empty()) return "the end of the line";
  std::string text(word.substr(0, 20));
  for (char& c : text) c = c < ' ' || c > '~' ? '?' : c;
  return "\"" + text + (word.size() > 20 ? "...\"" : "\"");
}

class Parser {
 public:
  DimacsFile parse(std::string_view text, Limiter& limiter) {
    text_size_ = text.size();
    for (std::size_t start = 0; start < text.size();) {
      std::size_t end = start;
      while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
      ++line_;
      rest_ = text.substr(start, end - start);
      read_line();
      limiter.tick(static_cast<Index>(end - start) + 10);
      start = end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
    }
    line_ = std::max<Index>(line_, 1);
    if (file_.kind.empty()) fail("the file ends with no problem line, such as \"p max 4 5\"");
    // Some colouring files count each edge both ways, and list it once.
    const bool counted_twice = file_.kind == "edge" && 2 * file_.from.size() == edges_;
    if (file_.from.size() < edges_ && !counted_twice) {
      fail("the file ends after " + std::to_string(file_.from.size()) + " of the " +
           std::to_string(edges_) + " arcs that its problem line declares");
    }
    if (file_.kind == "max" && (file_.source == 0 || file_.sink == 0)) {
      fail(file_.source == 0 ? "the file ends with no source, such as \"n 1 s\""
                             : "the file ends with no sink, such as \"n 2 t\"");
    }
    return std::move(file_);
  }

 private:
  [[noreturn]] void fail(std::string message) const {
    throw DimacsError{line_, std::move(message)};
  }

  [[noreturn]] void expected(const std::string& what) const {
    fail("expected " + what + ", but found " + quoted(word_));
  }

  std::string_view next_word() {
    std::size_t start = 0;
    while (start < rest_.size() && is_blank(rest_[start])) ++start;
    std::size_t end = start;
    while (end < rest_.size() && !is_blank(rest_[end])) ++end;
    word_ = rest_.substr(start, end - start);
    rest_.remove_prefix(end);
    return word_;
  }

  int whole_number(const char* what, double least, double most) {
    const double number = parse_number(next_word());
    if (!(number >= least && number <= most) || number != static_cast<int>(number)) {
      expected(what + (" from " + std::to_string(static_cast<int>(least))) + " to " +
               std::to_string(static_cast<int>(most)));
    }
    return static_cast<int>(number);
  }

  int vertex() { return whole_number("a vertex", 1, file_.vertices); }

  double finite_number(const char* what) {
    const double number = parse_number(next_word());
    if (!std::isfinite(number)) expected(what);
    return number;
  }

  // As in LEMON, a negative capacity that no flow could meet stands for no limit.
  double capacity(double least, const char* what) {
    const double number = parse_number(next_word());
    if (number >= least) return number;
    if (!(number < 0)) expected(what);
    return kInfinity;
  }

  void read_line() {
    if (next_word().empty() || word_[0] == 'c' || word_[0] == 'C') return;
    const std::string type = lowered(word_);
    const bool undirected = file_.kind == "edge";
    // These describe how a graph was generated.
    if (undirected && (type == "d" || type == "v" || type == "x")) return;
    const bool is_arc = type == (undirected ? "e" : "a") || (type == "e" && file_.kind.empty());
    if (type == "p") {
      read_problem();
    } else if (!is_arc && type != "n") {
      expected(std::string("a line that starts with c, p, n or ") + (undirected ? "e" : "a"));
    } else if (file_.kind.empty()) {
      fail("the problem line, such as \"p max 4 5\", must come before vertices and arcs");
    } else if (is_arc) {
      read_arc();
    } else {
      read_vertex();
    }
    if (!next_word().empty()) expected("the end of the line");
  }

  void read_problem() {
    if (!file_.kind.empty()) fail("there is a second problem line");
    file_.kind = lowered(next_word());
    if (file_.kind == "col" || file_.kind == "edges") file_.kind = "edge";
    if (file_.kind != "sp" && file_.kind != "max" && file_.kind != "min" && file_.kind != "edge" &&
        file_.kind != "asn") {
      expected("the problem type sp, max, min, edge or asn");
    }
    file_.vertices = whole_number("a number of vertices", 1, kMostVertices);
    edges_ = whole_number("a number of arcs", 0, kMostEdges);
    // The declared count is not trusted with memory: an arc takes at least eight characters.
    const std::size_t room = std::min(edges_, text_size_ / 8);
    file_.from.reserve(room);
    file_.to.reserve(room);
    file_.columns.resize(file_.kind == "min" ? 3 : 1);
    for (auto& column : file_.columns) column.reserve(room);
  }

  void read_arc() {
    if (file_.from.size() == edges_) {
      fail("there are more arcs than the " + std::to_string(edges_) + " of the problem line");
    }
    file_.from.push_back(vertex());
    file_.to.push_back(vertex());
    auto& columns = file_.columns;
    if (file_.kind == "sp") {
      columns[0].push_back(finite_number("a weight"));
    } else if (file_.kind == "asn") {
      if (described_.count(file_.from.back()) == 0 || described_.count(file_.to.back()) > 0)
        fail("an arc must lead from a vertex that has an n line to one that has none");
      columns[0].push_back(finite_number("a cost"));
    } else if (file_.kind == "edge") {
      // The first edge settles whether all have a weight.
      const bool has_more = !std::all_of(rest_.begin(), rest_.end(), is_blank);
      if (file_.from.size() == 1 ? has_more : !columns[0].empty())
        columns[0].push_back(finite_number("a weight"));
    } else if (file_.kind == "max") {
      columns[0].push_back(capacity(0, "a capacity"));
    } else {
      columns[0].push_back(finite_number("a lower bound"));
      columns[1].push_back(capacity(columns[0].back(), "a capacity no less than the lower bound"));
      columns[2].push_back(finite_number("a cost"));
    }
  }

  void read_vertex() {
    const int id = vertex();
    if (!described_.insert(id).second) fail("vertex " + std::to_string(id) + " has a second line");
    if (file_.kind != "sp" && file_.kind != "max") {
      file_.suppliers.push_back(id);
      file_.supplies.push_back(
          file_.kind == "asn" ? 1 : finite_number(file_.kind == "min" ? "a supply" : "a weight"));
      return;
    }
    const std::string role = lowered(next_word());
    const bool is_source = role == "s" || (role.empty() && file_.kind == "sp");
    if (!is_source && role != "t") expected("s for the source or t for the sink");
    int& end = is_source ? file_.source : file_.sink;
    if (end != 0) fail(is_source ? "there is a second source" : "there is a second sink");
    end = id;
  }

  DimacsFile file_;
  std::size_t text_size_ = 0;
  std::size_t edges_ = 0;
  std::unordered_set<int> described_;
  Index line_ = 0;
  std::string_view rest_;
  std::string_view word_;
};

}  // namespace

DimacsFile parse_dimacs(std::string_view text, Limiter& limiter) {
  return Parser().parse(text, limiter);
}

}  // namespace optimlab::graph
