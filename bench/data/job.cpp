#include "bench/data/job.h"

#include <stdexcept>

#include "bench/support/files.h"
#include "support/bytes.h"

namespace statelane::bench {
namespace {

std::vector<std::string_view> messages_of(std::string_view mailbox) {
  std::vector<std::string_view> messages;
  while (!mailbox.empty()) {
    const std::size_t next = mailbox.find("\nFrom ");
    messages.push_back(mailbox.substr(0, next == std::string_view::npos ? next : next + 1));
    mailbox.remove_prefix(messages.back().size());
  }
  return messages;
}

std::vector<std::string_view> records_of(std::string_view bytes) {
  std::vector<std::string_view> records;
  while (!bytes.empty()) {
    if (bytes.size() < sizeof(u32) || bytes.size() - sizeof(u32) < load<u32>(bytes.data())) {
      throw std::runtime_error("the last record is cut short");
    }
    records.push_back(bytes.substr(sizeof(u32), load<u32>(bytes.data())));
    bytes.remove_prefix(sizeof(u32) + records.back().size());
  }
  return records;
}

std::size_t blocks_holding(const Input& input, std::size_t bytes) {
  std::size_t count = 0;
  for (std::size_t held = 0; held < bytes && count < input.blocks.size(); ++count) {
    held += input.blocks[count].size();
  }
  return count;
}

}  // namespace

std::size_t Input::size() const noexcept {
  std::size_t total = 0;
  for (const std::string_view block : blocks) total += block.size();
  return total;
}

std::size_t Input::middle() const noexcept {
  return std::min(blocks_holding(*this, size() / 2), blocks.size() - 1);
}

Input Input::first(std::size_t limit) const {
  Input part = *this;
  part.blocks.resize(blocks_holding(*this, limit));
  return part;
}

std::string Input::joined() const {
  std::string whole;
  for (const std::string_view block : blocks) whole += block;
  return whole;
}

Input cut_evenly(std::string bytes, std::size_t block_size) {
  Input input{std::make_shared<const std::string>(std::move(bytes))};
  const std::string_view whole = *input.bytes;
  for (std::size_t at = 0; at < whole.size(); at += block_size) {
    input.blocks.push_back(whole.substr(at, block_size));
  }
  return input;
}

Input cut(std::string bytes, std::string_view how) {
  Input input = cut_evenly(std::move(bytes));
  if (how == "lines") {
    input.blocks = split(*input.bytes, '\n');
  } else if (how == "messages") {
    input.blocks = messages_of(*input.bytes);
  } else if (how == "records") {
    input.blocks = records_of(*input.bytes);
  } else if (how != "64k") {
    throw std::runtime_error("there is no way of cutting called " + std::string(how));
  }
  if (input.blocks.size() < 2) throw std::runtime_error("it has fewer than two blocks");
  return input;
}

}  // namespace statelane::bench
