#include "linear/model/mps_reader.h"

#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>

#include "linear/model/mps_lines.h"

namespace optimlab::linear {

namespace {

using Text = std::string_view;
using Fields = std::vector<Text>;

constexpr int kObjectiveRow = -1;
constexpr int kIgnoredRow = -2;
constexpr int kMostLines = 10000000;

enum class Section : std::uint8_t {
  Name,
  Sense,
  Objective,
  Rows,
  Columns,
  Rhs,
  Ranges,
  Bounds,
  End
};

std::optional<Section> section_named(const std::string& word) {
  static const std::map<std::string, Section> kSections = {
      {"NAME", Section::Name},         {"OBJSENSE", Section::Sense}, {"OBJSENS", Section::Sense},
      {"OBJNAME", Section::Objective}, {"ROWS", Section::Rows},      {"COLUMNS", Section::Columns},
      {"RHS", Section::Rhs},           {"RANGES", Section::Ranges},  {"BOUNDS", Section::Bounds},
      {"ENDATA", Section::End}};
  const auto found = kSections.find(word);
  return found == kSections.end() ? std::nullopt : std::optional(found->second);
}

double as_limit(double value) {
  return std::abs(value) >= 1e30 ? std::copysign(kInfinity, value) : value;
}

class Reader {
 public:
  Reader(Text text, bool fixed) : lines_(text, fixed) {}

  MpsModel read(Watch& watch) {
    while (section_ != Section::End) {
      if (!lines_.next()) lines_.fail("the file ends without ENDATA");
      watch.tick(200);
      if (!read_heading()) read_record();
    }
    if (model_.columns() == 0) lines_.fail("the model has no variables");
    finish_rows();
    finish_columns();
    return std::move(result_);
  }

 private:
  struct Cell {
    int row;
    int column;
    double value;
    Index line;
  };
  struct BoundsSeen {
    bool any = false;
    bool lower = false;
    bool semicontinuous = false;
  };

  // Free form need not indent its records, and a record may begin with a word such as RHS.
  bool read_heading() {
    const Fields& words = lines_.words();
    const bool in_preamble = section_ < Section::Rows;
    if (!in_preamble && words.size() > 1 && lines_.indented()) return false;
    const std::string word = upper_case(words[0]);
    const std::optional<Section> section = section_named(word);
    if (!section) {
      for (const char* other : {"SOS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION",
                                "INDICATORS", "LAZYCONS", "USERCUTS"}) {
        if (word == other && words.size() < 3)
          lines_.fail("the section " + word + " is not supported");
      }
      if (section_ == Section::Name || (!in_preamble && words.size() == 1 && !lines_.indented())) {
        lines_.fail("expected a section such as ROWS, but found " + in_quotes(words[0]));
      }
      return false;
    }
    if (words.size() > 1 && !in_preamble && (*section != Section::Sense || words.size() > 2)) {
      return false;
    }
    section_ = *section;
    set_.reset();
    if (words.size() > 1) {
      if (section_ == Section::Name) result_.name = lines_.after_first_word();
      if (section_ == Section::Sense) read_sense(words[1]);
      if (section_ == Section::Objective) objective_name_ = lines_.after_first_word();
    }
    return true;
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
    read_row_values(fields);
  }

  void read_sense(Text word) {
    const std::string start = upper_case(word.substr(0, 3));
    if (start != "MAX" && start != "MIN")
      lines_.fail("expected MAX or MIN, not " + in_quotes(word));
    result_.maximize = start == "MAX";
  }

  void read_row(const Fields& fields) {
    if (fields.size() != 2) lines_.fail("a row needs a type and a name");
    const std::string type = upper_case(fields[0]);
    if (type != "N" && type != "L" && type != "E" && type != "G") {
      lines_.fail("the type of a row is N, L, E or G, not " + in_quotes(fields[0]));
    }
    int row = size_of(result_.senses);
    if (row == kMostLines) lines_.fail("the limit is 10 million rows");
    if (type == "N") {
      const bool wanted =
          !has_objective_ && (objective_name_.empty() || objective_name_ == fields[1]);
      has_objective_ |= wanted;
      row = wanted ? kObjectiveRow : kIgnoredRow;
    } else {
      result_.senses += type;
      result_.row_names.emplace_back(fields[1]);
      result_.rhs.push_back(kNaN);
      result_.ranges.push_back(kNaN);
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
    in_integers_ = kind == "'INTORG'";
    return true;
  }

  void read_column(const Fields& fields) {
    if (fields.size() != 3 && fields.size() != 5) {
      lines_.fail("expected a column's name, then one or two pairs of a row and a number");
    }
    if (column_ < 0 || result_.column_names[column_] != fields[0]) {
      const auto [place, is_new] = columns_.emplace(fields[0], model_.columns());
      column_ = place->second;
      if (column_ == kMostLines) lines_.fail("the limit is 10 million columns");
      if (is_new) {
        model_.add_variable(0, 0, kInfinity, in_integers_);
        result_.column_names.emplace_back(fields[0]);
        seen_.emplace_back();
      }
    }
    for (std::size_t k = 1; k < fields.size(); k += 2) {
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
      const int row = find(rows_, fields[k], "row", "ROWS");
      const double value = as_limit(lines_.to_number(fields[k + 1]));
      if (!in_first_set(first == 1 ? fields[0] : Text())) continue;
      const bool is_rhs = section_ == Section::Rhs;
      if (row == kObjectiveRow && is_rhs) model_.offset = 0 - finite_number(fields[k + 1]);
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
    const bool has_value = type != "FR" && type != "MI" && type != "PL" && type != "BV";
    if (fields.size() < (has_value ? 3 : 2) || fields.size() > 4) {
      lines_.fail("a bound needs a type, a set's name, a column and a number");
    }
    const bool has_set =
        fields.size() == 4 || (!has_value && fields.size() == 3 &&
                               (columns_.count(fields[2]) > 0 || columns_.count(fields[1]) == 0));
    const int j = find(columns_, fields[has_set ? 2 : 1], "column", "COLUMNS");
    const double value = has_value ? as_limit(lines_.to_number(fields.back())) : 0;
    if (in_first_set(has_set ? fields[1] : Text())) set_bound(type, j, value);
  }

  void set_bound(const std::string& type, int j, double value) {
    double& lower = model_.lower[j];
    double& upper = model_.upper[j];
    if (type == "UP" || type == "UI" || type == "PL") {
      upper = type == "PL" ? kInfinity : value;
    } else if (type == "SC" || type == "SI") {
      if (!(value > 0 && value < kInfinity)) lines_.fail(type + " needs a positive, finite bound");
      upper = value;
      seen_[j].semicontinuous = true;
    } else {
      seen_[j].lower = true;
      if (type == "LO" || type == "LI") {
        lower = value;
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

  bool in_first_set(Text name) {
    if (name.empty()) return true;
    if (!set_) set_ = name;
    if (name != *set_)
      warn("Only the first set of each section is read, so " + in_quotes(name) + " is not.");
    return name == *set_;
  }

  void warn(const std::string& message) {
    std::vector<std::string>& all = result_.warnings;
    if (all.size() < 5 && std::find(all.begin(), all.end(), message) == all.end())
      all.push_back(message);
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
    }
  }

  // A variable that is zero or within its bounds becomes lower * on <= x <= upper * on.
  void add_switch(int j) {
    const std::string name = result_.column_names[j];
    if (std::isinf(model_.lower[j])) return;
    const int on = model_.columns();
    model_.add_variable(0, 0, 1, true);
    result_.column_names.push_back(name + ".on");
    for (const char sense : {'G', 'L'}) {
      const int row = size_of(result_.senses);
      cells_.push_back({row, j, 1, 0});
      cells_.push_back({row, on, -(sense == 'G' ? model_.lower[j] : model_.upper[j]), 0});
      result_.senses += sense;
      result_.rhs.push_back(0);
      result_.ranges.push_back(kInfinity);
      result_.row_names.push_back(name + (sense == 'G' ? ".lower" : ".upper"));
    }
    model_.lower[j] = std::min(model_.lower[j], 0.0);
  }

  void finish_columns() {
    for (int j = 0; j < size_of(seen_); ++j) {
      if (model_.integer[j] && !seen_[j].any) model_.upper[j] = 1;
      if (model_.upper[j] < 0 && !seen_[j].lower) {
        model_.lower[j] = -kInfinity;
        warn(in_quotes(result_.column_names[j]) +
             " has a negative upper bound and no lower one, so its lower bound is -Inf.");
      }
      if (seen_[j].semicontinuous) add_switch(j);
    }
    std::stable_sort(cells_.begin(), cells_.end(), [](const Cell& a, const Cell& b) {
      return a.column != b.column ? a.column < b.column : a.row < b.row;
    });
    auto cell = cells_.begin();
    for (int j = 0; j < model_.columns(); ++j) {
      for (int previous = kIgnoredRow; cell != cells_.end() && cell->column == j; ++cell) {
        if (cell->row == previous) {
          throw MpsError{cell->line, "the column " + in_quotes(result_.column_names[j]) +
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
  }

  MpsLines lines_;
  MpsModel result_;
  Model& model_ = result_.model;
  Section section_ = Section::Name;
  std::optional<Text> set_;
  Text objective_name_;
  bool has_objective_ = false;
  bool in_integers_ = false;
  int column_ = -1;
  std::unordered_map<Text, int> rows_;
  std::unordered_map<Text, int> columns_;
  std::vector<Cell> cells_;
  std::vector<BoundsSeen> seen_;
};

}  // namespace

// Free form reads all fixed-form files but those with spaces in names. When neither form fits,
// the one that got further is taken to be the one that was meant.
MpsModel read_mps(std::string_view text, MpsFormat format, Watch& watch) {
  if (format != MpsFormat::Either) return Reader(text, format == MpsFormat::Fixed).read(watch);
  try {
    return Reader(text, false).read(watch);
  } catch (const MpsError& as_free) {
    try {
      return Reader(text, true).read(watch);
    } catch (const MpsError& as_fixed) {
      throw MpsError(as_fixed.line > as_free.line ? as_fixed : as_free);
    }
  }
}

}  // namespace optimlab::linear
