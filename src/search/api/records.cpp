#include "search/api/records.h"

#include <cstring>

namespace statelane::search {
namespace {

using FieldValue = std::variant<std::string, double>;

struct RecordWriter {
  TextBuffer& out;

  template <class Plain>
  void operator()(const Plain& value) {
    out.append({reinterpret_cast<const char*>(&value), sizeof value});
  }
  void operator()(const std::string& text) {
    (*this)(text.size());
    out.append(text);
  }
};

struct RecordReader {
  std::string_view& in;

  template <class Plain>
  void operator()(Plain& value) {
    std::memcpy(&value, in.data(), sizeof value);
    in.remove_prefix(sizeof value);
  }
  void operator()(std::string& text) {
    const auto size = take<std::size_t>();
    text = in.substr(0, size);
    in.remove_prefix(size);
  }
  template <class Value>
  Value take() {
    Value value{};
    (*this)(value);
    return value;
  }
};

// All but the fields.
template <class AnyResult, class Visit>
void visit_members(AnyResult& result, Visit& visit) {
  for (auto* text : {&result.path, &result.part, &result.time, &result.source, &result.destination,
                     &result.rule, &result.text, &result.record}) {
    visit(*text);
  }
  for (auto* number : {&result.message, &result.packet, &result.line, &result.column}) {
    visit(*number);
  }
  visit(result.start);
  visit(result.end);
  visit(result.strand);
  visit(result.distance);
}

}  // namespace

void append_record(const Result& result, TextBuffer& records) {
  RecordWriter write{records};
  visit_members(result, write);
  write(result.fields.size());
  for (const auto& [name, value] : result.fields) {
    write(name);
    write(std::holds_alternative<double>(value));
    std::visit(write, value);
  }
}

void take_record(std::string_view& records, Result& result) {
  RecordReader read{records};
  visit_members(result, read);
  result.fields.clear();
  for (auto left = read.take<std::size_t>(); left > 0; --left) {
    FieldValue& value = result.fields[read.take<std::string>()];
    if (read.take<bool>()) value = 0.0;
    std::visit(read, value);
  }
}

}  // namespace statelane::search
