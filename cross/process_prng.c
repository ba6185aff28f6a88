// Rust's standard library takes random bytes from bcryptprimitives.dll, which Windows 10 has and
// Wine 8 lacks. The tests load this in its place. It is never shipped.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T len) {
  return RtlGenRandom(bytes, (ULONG)len);
}
