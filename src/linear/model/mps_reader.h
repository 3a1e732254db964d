#pragma once

#include <string_view>

#include "core/watch.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

enum class MpsFormat : std::uint8_t { Either, Free, Fixed };

// Throws FileError.
FileModel read_mps(std::string_view text, MpsFormat format, Watch& watch);

}  // namespace optimlab::linear
