#pragma once

namespace optimlab {

// A difference such as 1000059.97 - 1e6 carries the rounding error of its large operands, and ends
// in zero bits that tell how large that is. Returns the short decimal that such a number stands
// for, here 59.97, and any other number unchanged.
double intended_decimal(double number);

}  // namespace optimlab
