// The parts of a program that prints what a library does, for compare.py.
#pragma once

#include <cstdio>
#include <string>

#include "../client.h"

namespace statelane::test {

inline void note(const std::string& label, const std::string& result) {
  std::printf("%s\t%s\n", label.c_str(), result.c_str());
}

inline void note(const std::string& label, long long result) {
  note(label, std::to_string(result));
}

void print_misuse();
void print_random();

}  // namespace statelane::test
