#include "inputs/sample.h"

#include "inputs/walk.h"
#include "statelane/error.h"

namespace statelane::inputs {

std::string read_sample(const std::vector<std::string>& paths, Format format, std::size_t limit) {
  std::vector<Entry> entries;
  Walk walk(paths);
  while (std::optional<Entry> entry = walk.next()) entries.push_back(std::move(*entry));

  std::string sample;
  std::size_t left = entries.size();
  for (const Entry& entry : entries) {
    try {
      if (!entry.error.empty()) throw Error(entry.error);
      append_from(*open_input(entry.path, format).reader, (limit - sample.size()) / left--, sample);
    } catch (const Error& error) {
      throw Error(entry.path + ": " + error.what());
    }
  }
  if (sample.empty() && !paths.empty()) throw Error(paths.front() + ": the sample is empty");
  return sample;
}

}  // namespace statelane::inputs
