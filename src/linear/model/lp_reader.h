#pragma once

#include <string_view>

#include "core/limiter.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

// Reads the CPLEX LP format. Limits from `infinity` on are no limits. Throws FileError.
FileModel read_lp(std::string_view text, double infinity, Limiter& limiter);

}  // namespace optimlab::linear
