// A short loop that is meant to become one vector operation. GCC would unroll it first, and then
// fail to vectorise the pieces.
#pragma once

#if defined(__GNUC__) && !defined(__clang__)
#define FOR_LANES(i, lanes) _Pragma("GCC unroll 1") for (int i = 0; i < lanes; ++i)
#else
#define FOR_LANES(i, lanes) for (int i = 0; i < lanes; ++i)
#endif
