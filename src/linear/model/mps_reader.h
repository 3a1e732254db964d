#pragma once

#include <string>
#include <string_view>

#include "core/watch.h"
#include "linear/model/model.h"

namespace optimlab::linear {

// A model in the terms of lp_model(). A sense is 'L', 'E' or 'G'; a range is the distance from the
// right-hand side to the row's other limit. The row limits of `model` are left empty.
struct MpsModel {
  std::string name;
  Model model;
  bool maximize = false;
  std::string senses;
  Numbers rhs;
  Numbers ranges;
  std::vector<std::string> row_names;
  std::vector<std::string> column_names;
  std::vector<std::string> warnings;
};

struct MpsError {
  Index line;
  std::string message;
};

enum class MpsFormat : std::uint8_t { Either, Free, Fixed };

// Throws MpsError.
MpsModel read_mps(std::string_view text, MpsFormat format, Watch& watch);

}  // namespace optimlab::linear
