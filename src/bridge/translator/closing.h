#pragma once

#include "bridge/translator/translator.h"

// Makes values fit to hand to R's pure functions: code is checked, and is cut off from everything
// but copies of the data and the pure functions that it mentions.
namespace optimlab::translator {

// Refuses a value that could have an effect, or that R could not be given as it would have made it.
Value closed(Translator& translator, const Value& value, Frame& frame);

// `~` on these sides. Data that depend on x make it Deferred.
Value closed_formula(Translator& translator, SEXP sides, Frame& frame);
// A formula from outside the objective, closed. Other values pass unchanged.
Value closed_formula(Translator& translator, const Value& value);

// Whether approxfun(), splinefun(), stepfun() or ecdf() made this constant.
bool is_interpolant(const Value& function);

}  // namespace optimlab::translator
