#pragma once

#include <memory>

#include "bridge/choice.h"
#include "bridge/function_session.h"
#include "course/adagrad.h"
#include "course/adam.h"
#include "course/momentum.h"
#include "course/rmsprop.h"

namespace optimlab {

template <class Rule>
std::unique_ptr<Update> make_update(Index variables, UpdateSettings settings) {
  return std::make_unique<Rule>(variables, settings);
}

// `update` is the list that the R function check_update() makes.
inline std::unique_ptr<Update> update_of(SEXP update, const FunctionSession& session) {
  // The plain update is momentum that decays to nothing at once.
  const Choices<decltype(&make_update<Momentum>)> makers = {
      {"plain", make_update<Momentum>},    {"momentum", make_update<Momentum>},
      {"nesterov", make_update<Nesterov>}, {"adagrad", make_update<Adagrad>},
      {"rmsprop", make_update<RmsProp>},   {"adam", make_update<Adam>}};
  const auto setting = [&](const char* name) { return list_number(update, name, 0); };
  return makers.in(update, "name")(
      session.start().x.size(),
      {setting("rate"), setting("momentum_decay"), setting("square_decay"),
       setting("update_epsilon"), session.sign()});
}

}  // namespace optimlab
