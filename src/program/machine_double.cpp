#include "program/machine_reverse.h"

namespace optimlab {
template class Machine<double>;
}
