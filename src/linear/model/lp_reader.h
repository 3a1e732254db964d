#pragma once

#include <string_view>

#include "core/watch.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

// Reads the CPLEX LP format. Throws FileError.
FileModel read_lp(std::string_view text, Watch& watch);

}  // namespace optimlab::linear
