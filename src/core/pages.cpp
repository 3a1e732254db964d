#include "core/pages.h"

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

#include <cstdint>

namespace optimlab {

void expect_to_fill([[maybe_unused]] void* memory, [[maybe_unused]] Index bytes) {
#if defined(MADV_HUGEPAGE) && defined(MADV_POPULATE_WRITE)
  constexpr Index kWorthACall = Index{1} << 17;
  constexpr Index kHoldsAHugePage = Index{1} << 22;
  if (bytes < kWorthACall) return;
  static const auto kPage = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const std::uintptr_t skipped = -reinterpret_cast<std::uintptr_t>(memory) % kPage;
  madvise(static_cast<char*>(memory) + skipped, (bytes - skipped) / kPage * kPage,
          bytes < kHoldsAHugePage ? MADV_POPULATE_WRITE : MADV_HUGEPAGE);
#endif
}

}  // namespace optimlab
