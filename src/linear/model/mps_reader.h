#pragma once

#include <string_view>

#include "core/limiter.h"
#include "linear/model/file_model.h"

namespace optimlab::linear {

enum class MpsFormat : std::uint8_t { Either, Free, Fixed };

// Limits from `infinity` on are no limits. Throws FileError.
FileModel read_mps(std::string_view text, MpsFormat format, double infinity, Limiter& limiter);

}  // namespace optimlab::linear
