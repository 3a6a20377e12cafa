#include "rules/program_formats.h"

#include <vector>

// include: clamav

// include: l7

// include: snort

// include: spamassassin

namespace statelane::rules {

std::span<const ProgramFormat* const> program_formats() {
  static const std::vector<const ProgramFormat*> formats{
      // entry: clamav

      // entry: snort

      // entry: spamassassin

      // entry: l7
  };
  return formats;
}

}  // namespace statelane::rules
