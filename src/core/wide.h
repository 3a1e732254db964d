#pragma once

#include <cstdint>
#include <cstring>

#include "core/types.h"

#ifdef _OPENMP
#define OPTIMLAB_SIMD _Pragma("omp simd")
#define OPTIMLAB_SIMD_TOTAL _Pragma("omp simd reduction(+ : total)")
#define OPTIMLAB_SIMD_UNION _Pragma("omp simd reduction(| : flags)")
#else
#define OPTIMLAB_SIMD_UNION
#define OPTIMLAB_SIMD
#define OPTIMLAB_SIMD_TOTAL
#endif

// Compiles a loop from one source for the package's baseline, such as SSE2 or NEON, and on x86 for
// AVX2 and AVX-512 as well, to be chosen when it runs. Windows has AVX2 alone.
namespace optimlab {

// Four numbers, in as many registers as they need. Passing one by value would change the ABI.
using Quad [[gnu::vector_size(32)]] = double;

inline void load_quad(Quad& to, const double* from) { std::memcpy(&to, from, sizeof to); }
inline void store_quad(double* to, const Quad& from) { std::memcpy(to, &from, sizeof from); }

inline double quad_sum(const Quad& terms) { return (terms[0] + terms[1]) + (terms[2] + terms[3]); }

inline void add_quad_product(Quad& total, const double* a, const double* b) {
  Quad left;
  Quad right;
  load_quad(left, a);
  load_quad(right, b);
  total += left * right;
}

#if defined(__x86_64__)

// On Windows g++ keeps the stack aligned to 16 bytes, and yet spills registers of 32 with moves
// that need more (GCC bug 54412). These macros have the assembler write each such move in its
// unaligned form, which is as fast. No other instruction needs alignment. tools/windows_alignment
// checks this.
#if defined(_WIN32) && !defined(__clang__)
#define OPTIMLAB_UNALIGN_MOVES                                       \
  __asm__(                                                           \
      ".ifndef .Loptimlab_unaligned\n.set .Loptimlab_unaligned, 1\n" \
      ".macro vmovapd operands:vararg\nvmovupd \\operands\n.endm\n"  \
      ".macro vmovaps operands:vararg\nvmovups \\operands\n.endm\n"  \
      ".macro vmovdqa operands:vararg\nvmovdqu \\operands\n.endm\n.endif");
#else
#define OPTIMLAB_UNALIGN_MOVES
#endif

OPTIMLAB_UNALIGN_MOVES

template <class Body>
[[gnu::target("avx2,fma"), gnu::flatten]] void run_with_avx2(const Body& body) {
  // Once more, since link-time optimisation can move a function to another file of assembly.
  OPTIMLAB_UNALIGN_MOVES
  body();
}

template <class Body>
[[gnu::target("avx2,fma,avx512f,avx512dq,avx512vl"), gnu::flatten]] void run_with_avx512(
    const Body& body) {
  body();
}

template <class Body>
void run_wide(const Body& body) {
#ifndef _WIN32
  if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
    return run_with_avx512(body);
#endif
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    run_with_avx2(body);
  } else {
    body();
  }
}

#else

template <class Body>
void run_wide(const Body& body) {
  body();
}

#endif

inline std::uint64_t bits_of(double number) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &number, sizeof bits);
  return bits;
}

inline double from_bits(std::uint64_t bits) {
  double number = 0;
  std::memcpy(&number, &bits, sizeof number);
  return number;
}

template <class Term>
std::uint64_t union_of(Index length, Term term) {
  std::uint64_t flags = 0;
  OPTIMLAB_SIMD_UNION
  for (Index i = 0; i < length; ++i) flags |= term(i);
  return flags;
}

// The sum of term(i), in no fixed order.
template <class Term>
double sum_of(Index length, Term term) {
  double total = 0;
  OPTIMLAB_SIMD_TOTAL
  for (Index i = 0; i < length; ++i) total += term(i);
  return total;
}

template <class Term>
void fill_with(double* result, Index length, Term term) {
  OPTIMLAB_SIMD
  for (Index i = 0; i < length; ++i) result[i] = term(i);
}

}  // namespace optimlab
