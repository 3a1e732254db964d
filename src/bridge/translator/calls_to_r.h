#pragma once

#include "bridge/translator/closing.h"

// A pure call that cannot be translated is left to R, and the rest of the function still compiles.
// R makes it once if nothing in it depends on x, and otherwise the program calls R.
namespace optimlab::translator {

bool may_leave(const Operation& operation, const Arguments& arguments);
bool holds_deferred(const Arguments& arguments);

// In a branch that is not taken at the starting point, ones stand in.
std::vector<double> values_at_start(Translator& translator,
                                    const std::vector<RoutineArgument>& arguments);

// Null if R cannot be left with this call.
Value leave_to_r(Translator& translator, const Operation& operation, const Arguments& arguments,
                 Frame& frame);

// `$`, `[[` or `[` on a Deferred or an inert value.
Value part_in_r(Translator& translator, const Call& call, const Value& whole, Arguments indices);

// A call of an interpolant, or of a Deferred function.
Value interpolate_in_r(Translator& translator, const Value& function, const Arguments& arguments,
                       Frame& frame);

// The numbers in a Deferred value such as a logLik. Other values pass unchanged.
Value as_numbers(Translator& translator, const Value& value);

}  // namespace optimlab::translator
