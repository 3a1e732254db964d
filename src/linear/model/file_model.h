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
  // Makes each variable either zero or within its bounds, with a binary and two rows.
  void make_semicontinuous(const Indices& columns);
};

struct FileError {
  Index line;
  std::string message;
};

constexpr int kMostFileLines = 10000000;

// Files write infinity as any number from 1e30 on.
double as_limit(double value);

std::string upper_case(std::string_view text);
std::string in_quotes(std::string_view text);

}  // namespace optimlab::linear
