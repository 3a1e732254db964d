#pragma once

#include <functional>
#include <vector>

#include "bridge/translator/translator.h"

// The handlers that operation_table.cpp refers to, and the pieces they share.
namespace optimlab::translator {

const std::vector<Operation>& operation_table();

// control.cpp
Value block(Translator& translator, const Call& call);
Value parentheses(Translator& translator, const Call& call);
Value assignment(Translator& translator, const Call& call);
Value if_else(Translator& translator, const Call& call);
Value return_from_function(Translator& translator, const Call& call);
Value define_function(Translator& translator, const Call& call);
Value stop(Translator& translator, const Call& call);
Value rewrite(Translator& translator, const Call& call);
Value condition_of(Translator& translator, SEXP code, Frame& frame);
// Translates arm(true) and arm(false) as the two sides of a branch.
Value choose(Translator& translator, Frame& frame, const Value& condition,
             const std::function<Value(bool)>& arm);

// elementwise.cpp
Value elementwise(Translator& translator, const Call& call);
Value logarithm(Translator& translator, const Call& call);
bool same_mask(Translator& translator, const Value& a, const Value& b);

// reductions.cpp
Value reduction(Translator& translator, const Call& call);
Value mean(Translator& translator, const Call& call);
Value length(Translator& translator, const Call& call);

// rearrange.cpp
Value rearrange_first(Translator& translator, const Call& call);
Value rearrange_all(Translator& translator, const Call& call);
// Calls `function` with the arguments at the positions in `data` replaced by their addresses.
Value rearranged(Translator& translator, SEXP function, Arguments arguments,
                 const std::vector<std::size_t>& data);

// indexing.cpp
Value subscript(Translator& translator, const Call& call);

}  // namespace optimlab::translator
