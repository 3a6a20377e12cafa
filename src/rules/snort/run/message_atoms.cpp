#include "rules/snort/run/message_atoms.h"

#include <string>

namespace statelane::rules::snort {
namespace {

// It bounds the memory of a stream that holds no message.
constexpr std::size_t kMostCollected = 2048;

}  // namespace

void MessageAtoms::add(std::span<const Atom> atoms, bool after_gap) {
  if (after_gap || atoms_.size() > kMostCollected) {
    atoms_.clear();
    complete_ = false;
  }
  last_begin_ = atoms_.size();
  atoms_.insert(atoms_.end(), atoms.begin(), atoms.end());
  last_end_ = atoms_.size();
}

std::span<const Atom> MessageAtoms::of(const capture::HttpMessage& message,
                                       Candidates& candidates) {
  const auto scan = [&](std::string_view bytes) {
    const std::span<const Atom> found = candidates.scan_raw(bytes);
    atoms_.insert(atoms_.end(), found.begin(), found.end());
  };
  const capture::HttpHead& head = *message.head;
  const std::string_view body = text_of(message.body);
  const bool is_encoded = head.field("content-encoding") || head.field("transfer-encoding");
  // The payload has a CRLF after its first line, whichever line break was sent.
  const std::string_view line = text_of(head.line), headers = text_of(head.raw_headers);
  std::string start(line.substr(complete_ ? less_or_zero(line.size(), kScanOverlap) : 0));
  start += "\r\n";
  if (complete_ && (!is_encoded || body.empty())) {
    scan(start.append(headers.substr(0, kScanOverlap))
             .append(headers.size() < kScanOverlap ? body.substr(0, kScanOverlap) : ""));
  } else {
    scan(start.append(headers).append(body.substr(0, kScanOverlap)));
    scan(body);
  }
  return atoms_;
}

void MessageAtoms::next_message() {
  atoms_.resize(last_end_);
  atoms_.erase(atoms_.begin(), atoms_.begin() + last_begin_);
  last_begin_ = 0;
  last_end_ = atoms_.size();
  complete_ = true;
}

}  // namespace statelane::rules::snort
