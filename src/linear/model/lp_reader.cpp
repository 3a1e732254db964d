#include "linear/model/lp_reader.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "linear/model/lp_scanner.h"

namespace optimlab::linear {

namespace {

struct Expression {
  Entries terms;
  double constant = 0;
  bool empty = true;
};

char mirrored(char sense) { return sense == 'L' ? 'G' : sense == 'G' ? 'L' : sense; }

// Each search passes over all the names.
constexpr int kMostLikenessSearches = 100;

// Whether two names differ only in case, or by one letter that is added, changed or swapped with
// its neighbour. Names such as x and y, or x1 and x2, are just different.
bool look_alike(std::string_view one, std::string_view other) {
  if (one.size() > other.size() + 1 || other.size() > one.size() + 1) return false;
  std::string a = upper_case(one);
  std::string b = upper_case(other);
  const auto drop_common_start = [&] {
    const auto [in_a, in_b] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
    a.erase(a.begin(), in_a);
    b.erase(b.begin(), in_b);
  };
  drop_common_start();
  std::reverse(a.begin(), a.end());
  std::reverse(b.begin(), b.end());
  drop_common_start();
  if (a.empty() && b.empty()) return true;
  if (std::max(one.size(), other.size()) < 3 ||
      (a + b).find_first_of("0123456789") != std::string::npos)
    return false;
  return (a.size() <= 1 && b.size() <= 1) || (a.size() == 2 && b == std::string{a[1], a[0]});
}

class LpReader {
 public:
  LpReader(std::string_view text, double infinity, Limiter& limiter)
      : in_(text, limiter), limiter_(limiter) {
    file_.infinity = infinity;
  }

  FileModel read() && {
    read_objective();
    while (section_ != LpSection::End && !in_.at_end()) {
      if (!enter_section()) read_statement();
    }
    if (section_ != LpSection::End) in_.fail("the file stops without End, so it may be cut short");
    if (!in_.at_end()) in_.expected("nothing after End");
    if (model_.columns() == 0) in_.fail("the model has no variables");
    check_unused();
    check_stray_text();
    finish();
    return std::move(file_);
  }

 private:
  struct Declared {
    Index line = 0;     // where the name first occurs
    bool used = false;  // by the objective or a constraint
    bool only_on_right = true;
    bool bounded = false;
    bool lower = false;
    bool binary = false;
  };

  // Variables do get called `end` or `bin`. Such a word is a heading only where it stands like one.
  std::optional<LpScanner::Heading> heading_ahead(LpScanner& ahead) {
    const bool indented = ahead.indented();
    const std::optional<LpScanner::Heading> heading = ahead.heading();
    if (!heading) return heading;
    const LpSection found = heading->section;
    const bool has_rows = found == LpSection::Constraints || found == LpSection::Lazy;
    if (has_rows && heading->text.size() > 4) ahead.take(":");
    const bool terms_may_follow = has_rows ? section_ < LpSection::Constraints
                                           : found == LpSection::Bounds && heading->text.size() > 5;
    const bool is_name = (indented && columns_.count(heading->text) > 0) ||
                         LpScanner(ahead).take(":") ||
                         (ahead.before_operator() && !terms_may_follow);
    return is_name ? std::nullopt : heading;
  }

  bool statement_ends() {
    LpScanner ahead = in_;
    return in_.at_end() || LpScanner(in_).label() || heading_ahead(ahead);
  }

  bool enter_section() {
    LpScanner ahead = in_;
    const std::optional<LpScanner::Heading> heading = heading_ahead(ahead);
    if (!heading) return false;
    in_ = ahead;
    section_ = heading->section;
    heading_ = heading->text;
    if (section_ < LpSection::Constraints) in_.fail("there is a second objective");
    // Gurobi ends this heading with a level of laziness, which is no coefficient.
    if (section_ == LpSection::Lazy && !ahead.starts_line() && ahead.number() &&
        (ahead.starts_line() || LpScanner(ahead).label()))
      in_ = ahead;
    return true;
  }

  void read_objective() {
    const LpScanner start = in_;
    const std::optional<LpScanner::Heading> heading = in_.heading();
    if (!heading || heading->section > LpSection::Maximize)
      LpScanner(start).expected("Minimize or Maximize");
    if (heading->text.size() > 3) in_.take(":");
    file_.maximize = heading->section == LpSection::Maximize;
    LpScanner ahead = in_;
    const bool labelled = !heading_ahead(ahead) && in_.label();
    const Expression objective = expression(labelled, false);
    if (std::isinf(objective.constant)) in_.fail("the objective has an infinite constant");
    model_.offset = objective.constant;
    for (const auto [j, value] : merged(objective.terms)) model_.cost[j] = value;
    if (!in_.at_end() && !enter_section()) in_.expected("+, - or Subject To");
  }

  void read_statement() {
    if (section_ <= LpSection::Lazy) return read_constraint();
    if (section_ == LpSection::Bounds) return read_bound();
    if (section_ == LpSection::Unsupported)
      in_.fail("the section " + in_quotes(heading_) + " is not supported");
    const int j = variable();
    model_.integer[j] |= section_ != LpSection::Semicontinuous;
    declared_[j].binary |= section_ == LpSection::Binary;
    if (section_ == LpSection::Semicontinuous) semicontinuous_[j] = in_.line();
  }

  int variable() {
    const std::optional<std::string_view> name = in_.name();
    if (!name) in_.expected("a variable");
    const auto [place, is_new] = columns_.emplace(*name, model_.columns());
    if (is_new) {
      if (model_.columns() == kMostFileLines) in_.fail("the limit is 10 million columns");
      model_.add_variable(0, 0, kInfinity, false);
      file_.column_names.emplace_back(*name);
      declared_.push_back({in_.line()});
      semicontinuous_.push_back(0);
    }
    declared_[place->second].used |= section_ <= LpSection::Lazy;
    declared_[place->second].only_on_right &= on_right_;
    return place->second;
  }

  std::optional<double> signs() {
    std::optional<double> product;
    while (const std::optional<double> sign = in_.sign()) product = product.value_or(1) * *sign;
    return product;
  }

  // Whether the number just read has a variable. On a right-hand side, the next line starts anew.
  bool variable_follows(bool within_line) {
    if (in_.take("*")) return true;
    if (!LpScanner(in_).name() || LpScanner(in_).label()) return false;
    if (!within_line && !in_.starts_line()) {
      const std::optional<LpScanner::Heading> heading = LpScanner(in_).heading();
      if (!heading || heading->section != LpSection::Constraints) return true;
      if (section_ >= LpSection::Constraints) return true;
    }
    return !(within_line && in_.starts_line()) && !statement_ends();
  }

  // What follows the opening bracket of `[ x^2 + 4 x * y ] / 2`.
  void read_products(double outer_sign) {
    if (section_ >= LpSection::Constraints)
      in_.fail("quadratic terms are supported only in the objective");
    const std::size_t first = file_.quadratic.size();
    while (!in_.take("]")) {
      const std::optional<double> sign = signs();
      if (!sign && file_.quadratic.size() > first) in_.expected("+, - or ]");
      const std::optional<double> number = in_.number();
      if (number) in_.take("*");
      const int i = variable();
      const bool squared = in_.take("^");
      if (squared && in_.number() != 2) in_.fail("the only power that is supported is 2");
      if (!squared && !in_.take("*")) in_.expected("^2, or * and a second variable");
      const int j = squared ? i : variable();
      const double factor = outer_sign * sign.value_or(1) * number.value_or(1);
      file_.quadratic.push_back(
          {std::max(i, j), std::min(i, j), i == j ? 2 * factor : factor, in_.line()});
    }
    const bool halved = in_.take("/");
    if (halved && in_.number() != 2) in_.fail("the brackets can be divided only by 2");
    for (std::size_t k = first; k < file_.quadratic.size(); ++k) {
      double& value = file_.quadratic[k].value;
      if (halved) value /= 2;
      if (std::isinf(as_limit(value))) in_.fail("a coefficient must be below 1e30");
    }
  }

  // `begun` means that a word on the same line is no heading.
  Expression expression(bool begun, bool within_line) {
    Expression sum;
    while (sum.empty || !(within_line && in_.starts_line())) {
      const std::optional<double> sign = signs();
      const bool is_first = sum.empty && ((begun && !in_.starts_line()) || !statement_ends());
      if (!sign && !is_first) break;
      if (in_.take("[")) {
        read_products(sign.value_or(1));
        sum.empty = false;
        continue;
      }
      const std::optional<double> number = in_.number();
      if (!sign && !number && !LpScanner(in_).name()) break;
      const double factor = sign.value_or(1) * number.value_or(1);
      sum.empty = false;
      if (number && !variable_follows(within_line)) {
        sum.constant += factor;
        continue;
      }
      if (!number && in_.starts_line() && statement_ends()) in_.expected("a term after the sign");
      if (std::isinf(factor)) in_.fail("a coefficient must be below 1e30");
      sum.terms.push_back({variable(), factor});
    }
    if (std::isnan(sum.constant)) in_.fail("infinity is taken from infinity");
    return sum;
  }

  Entries merged(Entries terms) const {
    std::stable_sort(terms.begin(), terms.end(),
                     [](Entry a, Entry b) { return a.index < b.index; });
    Entries sums;
    for (const Entry term : terms) {
      if (sums.empty() || sums.back().index != term.index) sums.push_back({term.index, 0});
      sums.back().value += term.value;
      if (std::isinf(as_limit(sums.back().value))) in_.fail("a coefficient must be below 1e30");
    }
    return sums;
  }

  char sense() {
    const std::optional<char> found = in_.sense();
    if (!found) in_.expected("+, -, <=, >= or =");
    return *found;
  }

  double limit() {
    const double sign = signs().value_or(1);
    const std::optional<double> number = in_.number();
    if (!number) in_.expected("a number");
    return sign * *number;
  }

  // The middle and the end of `low <= terms <= high`, if that is what follows.
  bool read_double_sided(std::string name, double first, char way) {
    const LpScanner start = in_;
    const bool has_terms = way != 'E' && !expression(true, true).terms.empty();
    in_ = start;
    const Expression middle = has_terms ? expression(true, false) : Expression();
    if (!has_terms || in_.sense() != way) {
      in_ = start;
      return false;
    }
    const double second = limit();
    const double low = file_.limit((way == 'L' ? first : second) - middle.constant, 'G');
    const double high = file_.limit((way == 'L' ? second : first) - middle.constant, 'L');
    if (!(low <= high)) in_.fail("the lower limit of the constraint is above its upper one");
    // A range is measured from one limit. From the larger it could round the smaller away.
    const double range = high - low;
    const bool from_low =
        high == kInfinity || (low > -kInfinity && high - range != low &&
                              (low + range == high || std::abs(low) < std::abs(high)));
    if (low == high) {
      add_constraint(std::move(name), middle.terms, 'E', high, kInfinity);
    } else {
      add_constraint(std::move(name), middle.terms, from_low ? 'G' : 'L', from_low ? low : high,
                     range);
    }
    return true;
  }

  void read_constraint() {
    const std::optional<std::string_view> label = in_.label();
    std::string name = label ? std::string(*label) : "r" + std::to_string(rows_.lines() + 1);
    Expression left = expression(true, false);
    char way = sense();
    if (!left.empty && left.terms.empty() && read_double_sided(name, left.constant, way)) return;
    on_right_ = !left.terms.empty();
    Expression right = expression(true, true);
    on_right_ = false;
    if (right.empty) in_.expected("a number");
    if (left.terms.empty() && !right.terms.empty()) {
      std::swap(left, right);
      way = mirrored(way);
    }
    for (const auto [j, value] : right.terms) left.terms.push_back({j, -value});
    if (!in_.starts_line() && !statement_ends()) in_.expected("the end of the constraint");
    add_constraint(std::move(name), left.terms, way, right.constant - left.constant, kInfinity);
  }

  void add_constraint(std::string name, const Entries& terms, char way, double rhs, double range) {
    rhs = file_.limit(rhs, way);
    if (std::isnan(rhs) || (std::isinf(rhs) && way != (rhs > 0 ? 'L' : 'G')))
      in_.fail("the constraint can never reach its infinite limit");
    if (rows_.lines() == kMostFileLines) in_.fail("the limit is 10 million rows");
    file_.add_row(std::move(name), way, rhs + 0.0, range);
    for (const auto [j, value] : merged(terms)) {
      if (value != 0) rows_.add(j, value);
    }
    rows_.close_line();
  }

  void set_bound(int j, char way, double value) {
    if (way != 'G') model_.upper[j] = file_.limit(value, way) + 0.0;
    if (way != 'L') model_.lower[j] = file_.limit(value, way) + 0.0;
    declared_[j].bounded = true;
    declared_[j].lower |= way != 'L';
    if (model_.lower[j] == kInfinity || model_.upper[j] == -kInfinity)
      in_.fail("no number lies within this bound");
  }

  void read_bound() {
    if (LpScanner(in_).sign() || LpScanner(in_).number()) {
      const double value = limit();
      const char way = mirrored(sense());
      const int j = variable();
      set_bound(j, way, value);
      if (const std::optional<char> second = in_.sense()) set_bound(j, *second, limit());
      return;
    }
    const int j = variable();
    if (const std::optional<char> way = in_.sense()) return set_bound(j, *way, limit());
    const LpScanner before = in_;
    if (upper_case(in_.name().value_or("")) != "FREE")
      LpScanner(before).expected("<=, >=, = or free");
    set_bound(j, 'G', -kInfinity);
    set_bound(j, 'L', kInfinity);
  }

  // A name that only a declaration has may be a slip, which would leave the true variable without
  // it. Solvers do list their unused variables under Bounds, so there it takes a likeness too.
  void check_unused() const {
    int searches = 0;
    for (int j = 0; j < size_of(declared_); ++j) {
      if (declared_[j].used) continue;
      const std::string& name = file_.column_names[j];
      const int meant = ++searches <= kMostLikenessSearches ? unbounded_look_alike(name) : -1;
      if (declared_[j].bounded && meant < 0) continue;
      std::string message = in_quotes(name) + " is in neither the objective nor a constraint; ";
      message += meant < 0 ? "correct it" : "change it to " + in_quotes(file_.column_names[meant]);
      throw FileError{declared_[j].line,
                      message + ", or add it to the objective with the coefficient 0"};
    }
  }

  // Nearly any text is a legal name, so a unit, a semicolon or a divisor would become a variable.
  void check_stray_text() const {
    for (int j = 0; j < size_of(declared_); ++j) {
      const std::string_view name = file_.column_names[j];
      const std::size_t cut = name.find_last_not_of("0123456789.");
      const bool has_tail = cut < name.size() && (name[cut] == ';' || name[cut] == '/') &&
                            columns_.count(name.substr(0, cut)) > 0;
      if (has_tail) {
        throw FileError{declared_[j].line, in_quotes(name) + " would be a variable of its own; " +
                                               "the format has no semicolons and no division"};
      }
      if (declared_[j].only_on_right) {
        throw FileError{declared_[j].line,
                        in_quotes(name) + " comes only after the sign of a constraint; remove " +
                            "it, or if it is a variable, move it to the left"};
      }
    }
  }

  int unbounded_look_alike(const std::string& name) const {
    limiter_.tick(size_of(declared_));
    for (int j = 0; j < size_of(declared_); ++j) {
      if (declared_[j].used && !declared_[j].bounded && look_alike(name, file_.column_names[j]))
        return j;
    }
    return -1;
  }

  void finish() {
    model_.by_column = rows_.transposed(model_.columns());
    for (int j = 0; j < size_of(declared_); ++j) {
      if (declared_[j].binary) {
        model_.lower[j] = std::max(model_.lower[j], 0.0);
        model_.upper[j] = std::min(model_.upper[j], 1.0);
      }
      if (model_.upper[j] < 0 && !declared_[j].lower) {
        file_.warn(in_quotes(file_.column_names[j]) +
                   " has a negative upper bound and no lower one, so the default of 0 leaves it no "
                   "value.");
      }
    }
    file_.make_semicontinuous(semicontinuous_);
  }

  LpScanner in_;
  Limiter& limiter_;
  FileModel file_;
  Model& model_ = file_.model;
  LpSection section_ = LpSection::Minimize;
  std::string_view heading_;
  bool on_right_ = false;
  SparseMatrix rows_;
  std::unordered_map<std::string_view, int> columns_;
  std::vector<Declared> declared_;
  std::vector<Index> semicontinuous_;
};

}  // namespace

FileModel read_lp(std::string_view text, double infinity, Limiter& limiter) {
  return LpReader(text, infinity, limiter).read();
}

}  // namespace optimlab::linear
