#include <statelane/statelane.h>

#include <iostream>

int main() {
  statelane::Scanner scanner(statelane::Database::compile({"cat|dog", R"(\d{4}\b)"}));
  scanner.scan("a dog, born in 2019", [](const statelane::Match& match) {
    std::cout << "pattern " << match.id << " ends at " << match.end << '\n';
  });
}
