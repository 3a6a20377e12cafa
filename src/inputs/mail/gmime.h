// GMime's start, and owners for what it allocates. Only sources include this.
#pragma once

#include <gmime/gmime.h>

#include <memory>
#include <string>

namespace statelane::inputs::mail {

// Call it before any other function of GMime.
inline void start_gmime() { [[maybe_unused]] static const bool kStarted = (g_mime_init(), true); }

struct Unreference {
  void operator()(void* object) const noexcept { g_object_unref(object); }
};

template <class Object>
using Owned = std::unique_ptr<Object, Unreference>;

[[nodiscard]] inline std::string copy_of(const char* text) { return text == nullptr ? "" : text; }

// Frees the text.
[[nodiscard]] inline std::string taken(char* text) {
  const std::unique_ptr<char, void (*)(void*)> owner(text, g_free);
  return copy_of(text);
}

}  // namespace statelane::inputs::mail
