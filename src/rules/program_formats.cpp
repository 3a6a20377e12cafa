#include "rules/program_formats.h"

#include <vector>

// include: clamav

#include "rules/l7/format.h"

// include: snort

// include: spamassassin

namespace statelane::rules {

std::span<const ProgramFormat* const> program_formats() {
  static const std::vector<const ProgramFormat*> formats{
      // entry: clamav

      // entry: snort

      // entry: spamassassin

      &l7::kFormat,
  };
  return formats;
}

}  // namespace statelane::rules
