// Loads the library for a format when that format is first met. Linking them all would cost every
// run about 8 ms, which is most of the time that a search of a small file takes.
//
// A source file lists the functions that it needs, and calls them through loaded():
//
//   struct Zlib : SharedLibrary {
//     Zlib() : SharedLibrary(STATELANE_SONAME_Z) {}
//     STATELANE_FUNCTION(inflate);
//   };
//   loaded<Zlib>().inflate(&stream, Z_NO_FLUSH);
//
// cmake/Dependencies.cmake lists the libraries. The build defines STATELANE_SONAME_* for each, as
// the file that goes with the headers that it compiles against.
#pragma once

namespace statelane::inputs {

// A library is never unloaded, since it may have left callbacks or thread-local data behind.
class SharedLibrary {
 protected:
  // Both throw Error, which names the library and the cause.
  explicit SharedLibrary(const char* soname);
  [[nodiscard]] void* find_symbol(const char* name) const;

 private:
  const char* soname_;
  void* handle_;
};

// Declares a member that points to the library's function of that name, and has its type.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name to declare.
#define STATELANE_FUNCTION(name) \
  decltype(&::name) name = reinterpret_cast<decltype(&::name)>(find_symbol(#name))
// NOLINTEND(bugprone-macro-parentheses)

// Any thread may call it. It throws Error if the library, or one of the functions, is missing.
template <class Library>
[[nodiscard]] const Library& loaded() {
  static const Library kLibrary;
  return kLibrary;
}

}  // namespace statelane::inputs
