#pragma once

#include "bridge/translator/translator.h"

// For reading a likelihood, the result of each density or distribution function is wrapped in
// Op::Probability or Op::LogProbability. These change no value.
namespace optimlab::translator {

bool is_distribution(const Operation& operation);

Value apply_marked(Translator& translator, const Operation& operation, const Arguments& arguments,
                   Frame& frame);

// A density of the user's is known by R's convention: its name starts with d, and it takes `log`.
Value marked_if_density(Translator& translator, const Value& closure, const Arguments& arguments,
                        const Value& result);

}  // namespace optimlab::translator
