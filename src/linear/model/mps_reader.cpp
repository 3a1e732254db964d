#include "linear/model/mps_reader.h"

#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "linear/model/mps_lines.h"
#include "linear/model/mps_quadratic.h"

namespace optimlab::linear {

namespace {

using Text = std::string_view;
using Fields = std::vector<Text>;

constexpr int kObjectiveRow = -1;
constexpr int kIgnoredRow = -2;

enum class Section : std::uint8_t {
  Name,
  Sense,
  Objective,
  Rows,
  Columns,
  Rhs,
  Ranges,
  Bounds,
  Triangle,
  Square,
  End
};

std::optional<Section> section_named(const std::string& word) {
  static const std::map<std::string, Section> kSections = {
      {"NAME", Section::Name},        {"OBJSENSE", Section::Sense},
      {"OBJSENS", Section::Sense},    {"OBJNAME", Section::Objective},
      {"ROWS", Section::Rows},        {"COLUMNS", Section::Columns},
      {"RHS", Section::Rhs},          {"RANGES", Section::Ranges},
      {"BOUNDS", Section::Bounds},    {"LAZYCONS", Section::Rows},
      {"USERCUTS", Section::Rows},    {"DELAYEDROWS", Section::Rows},
      {"QUADOBJ", Section::Triangle}, {"QSECTION", Section::Triangle},
      {"QMATRIX", Section::Square},   {"ENDATA", Section::End}};
  const auto found = kSections.find(word);
  return found == kSections.end() ? std::nullopt : std::optional(found->second);
}

bool is_quadratic(std::optional<Section> section) {
  return section == Section::Triangle || section == Section::Square;
}

bool is_unsupported_section(const std::string& word) {
  for (const char* other : {"SOS", "SETS", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS",
                            "PWLOBJ", "PWLNAM", "PWLCON", "SCENARIOS"}) {
    if (word == other) return true;
  }
  return false;
}

class Reader {
 public:
  Reader(Text text, bool fixed, double infinity) : lines_(text, fixed) {
    result_.infinity = infinity;
  }

  FileModel read(Limiter& limiter) {
    while (section_ != Section::End) {
      if (!lines_.next()) lines_.fail("the file ends without ENDATA");
      limiter.tick(200);
      drop_comment();
      if (!lines_.words().empty() && !read_heading()) read_record();
    }
    if (model_.columns() == 0) lines_.fail("the model has no variables");
    finish_rows();
    finish_columns();
    result_.quadratic = lower_triangle(std::move(products_), both_triangles_, result_.column_names);
    result_.maximize = sense_.value_or(lines_.comment_says_maximize());
    look_past_the_end(limiter);
    return std::move(result_);
  }

 private:
  struct BoundsSeen {
    bool any = false;
    bool lower = false;
  };

  bool is_name(Text word) const { return rows_.count(word) > 0 || columns_.count(word) > 0; }

  // A word that starts with $ starts a comment, unless it is or declares a name.
  void drop_comment() {
    const Fields& words = lines_.words();
    for (std::size_t k = 0; section_ >= Section::Rows && k < words.size(); ++k) {
      if (words[k].front() != '$') continue;
      const bool declares = section_ == Section::Rows
                                ? k == 1 && words[0].size() == 1
                                : k == (section_ == Section::Bounds ? 1 : 0) &&
                                      k + 1 < words.size() && is_name(words[k + 1]);
      if (words[k] == "$" || !(declares || is_name(words[k]))) return lines_.drop_words_from(k);
    }
  }

  // Notes may follow ENDATA. A section there is a part of the model that would be lost.
  void look_past_the_end(Limiter& limiter) {
    while (true) {
      try {
        if (!lines_.next()) return;
      } catch (const FileError&) {
        return;
      }
      limiter.tick(200);
      const std::string word(lines_.words()[0]);
      if (lines_.indented() || lines_.words().size() > 2) continue;
      const bool is_section = section_named(word).value_or(Section::End) != Section::End;
      if (is_unsupported_section(word) || (is_section && word != "NAME"))
        lines_.fail("the section " + word + " comes after ENDATA");
    }
  }

  // Free form need not indent its records, and a record may begin with a word such as RHS.
  bool read_heading() {
    const Fields& words = lines_.words();
    const bool in_preamble = section_ < Section::Rows;
    if (!in_preamble && words.size() > 1 && lines_.indented()) return false;
    const std::string word = upper_case(words[0]);
    const std::optional<Section> section = section_named(word);
    if (!section) {
      if (is_unsupported_section(word) && (words.size() < 3 || word == "CSECTION") &&
          !is_name(words[0]))
        lines_.fail("the section " + word + " is not supported");
      if (section_ == Section::Name || (!in_preamble && words.size() == 1 && !lines_.indented())) {
        lines_.fail("expected a section such as ROWS, but found " + in_quotes(words[0]));
      }
      return false;
    }
    const bool takes_word =
        section == Section::Sense || is_quadratic(section) || word == "LAZYCONS";
    if (words.size() > (takes_word ? 2 : 1) && !in_preamble) return false;
    if (section_ == Section::Columns && section != Section::Rhs && column_ >= 0 &&
        upper_case(result_.column_names[column_]) == "RHS")
      lines_.fail("the heading RHS is missing, so the right-hand sides would be a variable");
    if (is_quadratic(section)) begin_quadratic(*section);
    section_ = *section;
    end_sets();
    if (words.size() > 1) {
      if (section_ == Section::Name) result_.name = lines_.after_first_word();
      if (section_ == Section::Sense) read_sense(words[1]);
      if (section_ == Section::Objective) objective_name_ = lines_.after_first_word();
    }
    return true;
  }

  void begin_quadratic(Section section) {
    const Fields& words = lines_.words();
    if (words.size() > 1 && find(rows_, lines_.after_first_word(), "row", "ROWS") != kObjectiveRow)
      lines_.fail("a quadratic term is supported only in the objective");
    if (!products_.empty()) lines_.fail("the objective has a quadratic section already");
    both_triangles_ = section == Section::Square;
  }

  void read_products(const Fields& fields) {
    if (fields.size() != 3 && fields.size() != 5)
      lines_.fail("expected the names of two columns, and a number");
    const int first = find(columns_, fields[0], "column", "COLUMNS");
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      products_.push_back({find(columns_, fields[k], "column", "COLUMNS"), first,
                           finite_number(fields[k + 1]), lines_.number()});
    }
  }

  void read_record() {
    if (section_ == Section::Sense) return read_sense(lines_.words()[0]);
    if (section_ == Section::Objective) {
      objective_name_ = lines_.words()[0];
      return;
    }
    if (section_ == Section::Columns && read_marker()) return;
    const Fields& fields = lines_.fields();
    if (fields.empty()) return;
    if (section_ == Section::Rows) return read_row(fields);
    if (section_ == Section::Columns) return read_column(fields);
    if (section_ == Section::Bounds) return read_bound(fields);
    if (is_quadratic(section_)) return read_products(fields);
    read_row_values(fields);
  }

  void read_sense(Text word) {
    const std::string start = upper_case(word.substr(0, 3));
    if (start != "MAX" && start != "MIN")
      lines_.fail("expected MAX or MIN, not " + in_quotes(word));
    sense_ = start == "MAX";
  }

  void read_row(const Fields& fields) {
    if (fields.size() != 2) lines_.fail("a row needs a type and a name");
    const std::string type = upper_case(fields[0]);
    if (type != "N" && type != "L" && type != "E" && type != "G") {
      lines_.fail("the type of a row is N, L, E or G, not " + in_quotes(fields[0]));
    }
    int row = size_of(result_.senses);
    if (row == kMostFileLines) lines_.fail("the limit is 10 million rows");
    if (type == "N") {
      const bool wanted =
          !has_objective_ && (objective_name_.empty() || objective_name_ == fields[1]);
      has_objective_ |= wanted;
      row = wanted ? kObjectiveRow : kIgnoredRow;
    } else {
      result_.add_row(std::string(fields[1]), type[0], kNaN, kNaN);
    }
    if (!rows_.emplace(fields[1], row).second) {
      lines_.fail("the row " + in_quotes(fields[1]) + " is declared twice");
    }
  }

  bool read_marker() {
    const Fields& words = lines_.words();
    if (words.size() < 2 || words[words.size() - 2].front() != '\'' ||
        upper_case(words[words.size() - 2]) != "'MARKER'") {
      return false;
    }
    const std::string kind = upper_case(words.back());
    if (kind != "'INTORG'" && kind != "'INTEND'") {
      lines_.fail("a marker is 'INTORG' or 'INTEND', not " + in_quotes(words.back()));
    }
    if (!in_integers_ && kind == "'INTEND'") lines_.fail("'INTEND' comes with no 'INTORG'");
    in_integers_ = kind == "'INTORG'";
    return true;
  }

  void read_column(const Fields& fields) {
    const bool continues = column_ >= 0 && lines_.continues() && fields.size() % 2 == 0;
    const std::size_t first = continues ? 0 : 1;
    if (fields.size() != first + 2 && fields.size() != first + 4) {
      lines_.fail("expected a column's name, then one or two pairs of a row and a number");
    }
    if (!continues && (column_ < 0 || result_.column_names[column_] != fields[0])) {
      const auto [place, is_new] = columns_.emplace(fields[0], model_.columns());
      column_ = place->second;
      if (column_ == kMostFileLines) lines_.fail("the limit is 10 million columns");
      if (is_new) {
        model_.add_variable(0, 0, kInfinity, in_integers_);
        result_.column_names.emplace_back(fields[0]);
        seen_.emplace_back();
        semicontinuous_.push_back(0);
      }
    }
    for (std::size_t k = first; k < fields.size(); k += 2) {
      const int row = find(rows_, fields[k], "row", "ROWS");
      const double value = finite_number(fields[k + 1]);
      if (row != kIgnoredRow) cells_.push_back({row, column_, value, lines_.number()});
    }
  }

  void read_row_values(const Fields& fields) {
    if (fields.size() < 2 || fields.size() > 5) {
      lines_.fail("expected a set's name, then one or two pairs of a row and a number");
    }
    const std::size_t first = fields.size() % 2;
    for (std::size_t k = first; k < fields.size(); k += 2) {
      if (first == 1 && !is_in_first_set(fields[0], fields[k])) continue;
      const int row = find(rows_, fields[k], "row", "ROWS");
      const double value = as_limit(lines_.to_number(fields[k + 1]));
      const bool is_rhs = section_ == Section::Rhs;
      if (row == kObjectiveRow && is_rhs) {
        if (model_.offset != 0) lines_.fail("the objective has a value already");
        model_.offset = 0 - finite_number(fields[k + 1]);
      }
      if (row < 0) continue;
      double& slot = (is_rhs ? result_.rhs : result_.ranges)[row];
      if (!std::isnan(slot))
        lines_.fail("the row " + in_quotes(fields[k]) + " has a value already");
      if (is_rhs && std::isinf(value) && result_.senses[row] != (value > 0 ? 'L' : 'G')) {
        lines_.fail("the row " + in_quotes(fields[k]) + " can never reach its infinite limit");
      }
      slot = value;
    }
  }

  void read_bound(const Fields& fields) {
    const std::string type = upper_case(fields[0]);
    const bool unlimited =
        (type == "SC" || type == "SI") && fields.size() < 4 && columns_.count(fields.back()) > 0;
    const bool has_value =
        type != "FR" && type != "MI" && type != "PL" && type != "BV" && !unlimited;
    if (fields.size() < (has_value ? 3 : 2) || fields.size() > 4) {
      lines_.fail("a bound needs a type, a set's name, a column and a number");
    }
    const bool has_set =
        fields.size() == 4 || (!has_value && fields.size() == 3 &&
                               (columns_.count(fields[2]) > 0 || columns_.count(fields[1]) == 0));
    const int j = find(columns_, fields[has_set ? 2 : 1], "column", "COLUMNS");
    const double value = has_value ? as_limit(lines_.to_number(fields.back())) : 0;
    if (!has_set || is_in_first_set(fields[1], fields[2])) set_bound(type, j, value);
  }

  void set_bound(const std::string& type, int j, double value) {
    double& lower = model_.lower[j];
    double& upper = model_.upper[j];
    if (type == "UP" || type == "UI" || type == "PL") {
      upper = type == "PL" ? kInfinity : result_.limit(value, 'L');
    } else if (type == "SC" || type == "SI") {
      if (value < 0) lines_.fail(type + " needs a positive bound, or none");
      upper = value > 0 ? result_.limit(value, 'L') : kInfinity;
      semicontinuous_[j] = lines_.number();
    } else {
      seen_[j].lower = true;
      if (type == "LO" || type == "LI") {
        lower = result_.limit(value, 'G');
      } else if (type == "FX") {
        lower = upper = value;
      } else if (type == "MI" || type == "FR") {
        lower = -kInfinity;
        if (type == "FR") upper = kInfinity;
      } else if (type == "BV") {
        lower = 0;
        upper = 1;
      } else {
        lines_.fail("there is no bound type " + in_quotes(type));
      }
    }
    if (lower == kInfinity || upper == -kInfinity) lines_.fail("no number lies within this bound");
    if (type == "BV" || type == "LI" || type == "UI" || type == "SI") model_.integer[j] = true;
    seen_[j].any = true;
  }

  // Whether the value for this row or column is to be read.
  bool is_in_first_set(Text set, Text target) {
    if (!set_) set_ = set;
    if (set != *set_ && !other_set_) other_set_ = {set, lines_.number()};
    (set == *set_ ? in_first_set_ : in_other_sets_).insert(target);
    return set == *set_;
  }

  // By the format, later sets are alternatives to the first. But solvers that ignore their names
  // apply them all, and that may be meant if they give values to other rows or columns.
  void end_sets() {
    if (other_set_) {
      const std::string both = in_quotes(*set_) + " and " + in_quotes(other_set_->first);
      const auto is_repeated = [&](Text target) { return in_first_set_.count(target) > 0; };
      if (std::none_of(in_other_sets_.begin(), in_other_sets_.end(), is_repeated)) {
        throw FileError{other_set_->second,
                        "the section has the sets " + both +
                            "; give them one name if both apply, or delete one if they are "
                            "alternatives"};
      }
      result_.warn("The sets " + both + " are alternatives, of which the first is read.");
    }
    set_.reset();
    other_set_.reset();
    in_first_set_.clear();
    in_other_sets_.clear();
  }

  int find(const std::unordered_map<Text, int>& known, Text name, const char* kind,
           const char* section) const {
    const auto found = known.find(name);
    if (found == known.end()) {
      lines_.fail(std::string("the ") + kind + " " + in_quotes(name) + " is not in " + section);
    }
    return found->second;
  }

  double finite_number(Text field) const {
    const double value = lines_.to_number(field);
    if (std::isinf(as_limit(value)))
      lines_.fail("expected a number below 1e30, but found " + in_quotes(field));
    return value;
  }

  void finish_rows() {
    if (!objective_name_.empty() && !has_objective_) {
      lines_.fail("OBJNAME gives " + in_quotes(objective_name_) + ", which is no row of type N");
    }
    for (int i = 0; i < size_of(result_.senses); ++i) {
      double& range = result_.ranges[i];
      if (std::isnan(result_.rhs[i])) result_.rhs[i] = 0;
      if (result_.senses[i] == 'E' && std::abs(range) > 0)
        result_.senses[i] = range > 0 ? 'G' : 'L';
      const bool none = std::isnan(range) || result_.senses[i] == 'E' || std::isinf(result_.rhs[i]);
      range = none ? kInfinity : std::abs(range);
      // A huge range may lead back from a huge right-hand side to a limit that counts.
      if (range == kInfinity) result_.rhs[i] = result_.limit(result_.rhs[i], result_.senses[i]);
      if (std::abs(result_.rhs[i]) < result_.infinity) range = result_.limit(range, 'L');
    }
  }

  void finish_columns() {
    for (int j = 0; j < size_of(seen_); ++j) {
      if (model_.integer[j] && !seen_[j].any) model_.upper[j] = 1;
      if (model_.upper[j] < 0 && !seen_[j].lower) {
        model_.lower[j] = -kInfinity;
        result_.warn(in_quotes(result_.column_names[j]) +
                     " has a negative upper bound and no lower one, so its lower bound is -Inf.");
      }
    }
    std::stable_sort(cells_.begin(), cells_.end(), [](const Cell& a, const Cell& b) {
      return a.column != b.column ? a.column < b.column : a.row < b.row;
    });
    auto cell = cells_.begin();
    for (int j = 0; j < model_.columns(); ++j) {
      for (int previous = kIgnoredRow; cell != cells_.end() && cell->column == j; ++cell) {
        if (cell->row == previous) {
          throw FileError{cell->line, "the column " + in_quotes(result_.column_names[j]) +
                                          " has two values in one row"};
        }
        previous = cell->row;
        if (cell->row == kObjectiveRow) {
          model_.cost[j] = cell->value;
        } else if (cell->value != 0) {
          model_.by_column.add(cell->row, cell->value);
        }
      }
      model_.by_column.close_line();
    }
    result_.make_semicontinuous(semicontinuous_);
  }

  MpsLines lines_;
  FileModel result_;
  Model& model_ = result_.model;
  Section section_ = Section::Name;
  std::optional<bool> sense_;
  std::optional<Text> set_;
  std::optional<std::pair<Text, Index>> other_set_;  // with its first line
  std::unordered_set<Text> in_first_set_;
  std::unordered_set<Text> in_other_sets_;
  Text objective_name_;
  bool has_objective_ = false;
  bool in_integers_ = false;
  int column_ = -1;
  std::unordered_map<Text, int> rows_;
  std::unordered_map<Text, int> columns_;
  std::vector<Cell> cells_;
  std::vector<Cell> products_;
  bool both_triangles_ = false;
  std::vector<BoundsSeen> seen_;
  std::vector<Index> semicontinuous_;
};

}  // namespace

// Free form reads all fixed-form files but those with spaces in names. When neither form fits,
// the one that got further is taken to be the one that was meant.
FileModel read_mps(std::string_view text, MpsFormat format, double infinity, Limiter& limiter) {
  if (format != MpsFormat::Either)
    return Reader(text, format == MpsFormat::Fixed, infinity).read(limiter);
  try {
    return Reader(text, false, infinity).read(limiter);
  } catch (const FileError& as_free) {
    try {
      return Reader(text, true, infinity).read(limiter);
    } catch (const FileError& as_fixed) {
      throw FileError(as_fixed.line > as_free.line ? as_fixed : as_free);
    }
  }
}

}  // namespace optimlab::linear
