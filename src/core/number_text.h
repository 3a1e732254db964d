#pragma once

#include <string>
#include <string_view>

namespace optimlab {

// The double nearest to a decimal number or "inf". NaN unless that is the whole of the text.
double parse_number(std::string_view text);

// The shortest of 15, 16 and 17 digits that parse_number() turns back into the same number.
std::string exact_text(double number);

}  // namespace optimlab
