#include "program/jet.h"
#include "program/machine_reverse.h"

namespace optimlab {
template class Machine<Jet>;
}
