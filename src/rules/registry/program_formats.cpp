#include "rules/program_formats.h"

#include <vector>

#include "rules/clamav/format.h"
#include "rules/l7/format.h"
#include "rules/snort/format.h"
#include "rules/spamassassin/format.h"

namespace statelane::rules {

std::span<const ProgramFormat* const> program_formats() {
  static const std::vector<const ProgramFormat*> formats{
      &clamav::kFormat,
      &snort::kFormat,
      &spamassassin::kFormat,
      &l7::kFormat,
  };
  return formats;
}

}  // namespace statelane::rules
