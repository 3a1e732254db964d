#pragma once

#include <vector>

#include "bridge/translator/translator.h"
#include "program/conditions.h"

namespace optimlab::translator {

// All that has to hold for the results of `equality`, `inequality` and `constraints`.
struct ConstraintRows {
  struct Row {
    Condition condition;
    Index place;  // among the elements of all the results
    bool is_equality;

    // A comparison's operator, or else "false", "number" or "logic".
    const char* name() const;
  };

  // Emits the numbers that have to be 0, or those that have to be at most 0.
  Span residuals(Builder& builder, bool of_equalities) const;

  std::vector<Row> all;
};

// `results` is a list with those names. Nothing more can be translated afterwards.
ConstraintRows constraint_rows(Translator& translator, const Value& results);

}  // namespace optimlab::translator
