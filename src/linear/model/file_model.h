#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "linear/model/model.h"

// What the readers of model files share.
namespace optimlab::linear {

// A number of a file, with its place in a matrix.
struct Cell {
  int row;
  int column;
  double value;
  Index line;
};

// A model in the terms of lp_model(). A sense is 'L', 'E' or 'G'; a range is the distance from the
// right-hand side to the row's other limit. The row limits of `model` are left empty.
struct FileModel {
  double infinity = kInfinity;  // a limit this far out is no limit
  std::string name;
  Model model;
  std::vector<Cell> quadratic;  // the lower triangle of Q in x'Qx / 2; repeated cells add up
  bool maximize = false;
  std::string senses;
  Numbers rhs;
  Numbers ranges;
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  std::vector<std::string> warnings;

  int add_row(std::string row_name, char sense, double limit, double range);
  // Keeps the first few that differ.
  void warn(const std::string& message);
  // Makes each variable either zero or within its bounds, with a binary and two rows. `lines` has
  // for each column the line that declares it semicontinuous, or 0.
  void make_semicontinuous(const std::vector<Index>& lines);
  // The value as an upper ('L') or a lower ('G') limit, or as both ('E').
  double limit(double value, char sense) const;
};

struct FileError {
  Index line;
  std::string message;
};

constexpr int kMostFileLines = 10000000;

// No number of a model reaches 1e30, so from there on any number is infinite.
double as_limit(double value);

std::string upper_case(std::string_view text);
std::string in_quotes(std::string_view text);

}  // namespace optimlab::linear
