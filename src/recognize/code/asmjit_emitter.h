// What the emitters share: AsmJit's labels, its errors, and jump tables.
#pragma once

#include <asmjit/core.h>

#include <string>

#include "recognize/code/emitter.h"

namespace statelane::recognize {

template <class Assembler, asmjit::Arch kArch>
class AsmJitEmitter : public Emitter {
 public:
  AsmJitEmitter() { begin(); }

  Label new_label() final { return Label{out_.newLabel().id()}; }
  void bind(Label label) final { out_.bind(native(label)); }
  [[nodiscard]] std::size_t size() const final { return out_.offset(); }

  void finish(std::vector<u8>& code) final {
    check(errors_.first);
    const asmjit::CodeBuffer& buffer = holder_.textSection()->buffer();
    const std::size_t base = code.size();
    code.insert(code.end(), buffer.begin(), buffer.end());
    for (const Table& table : tables_) {
      for (std::size_t i = 0; i < table.entries; ++i) {
        u8* const entry = code.data() + base + table.offset + i * sizeof(u32);
        const auto distance =
            static_cast<u32>(holder_.labelOffset(load<u32>(entry)) - table.offset);
        std::memcpy(entry, &distance, sizeof distance);
      }
    }
    tables_.clear();
    holder_.reset();
    begin();
  }

 protected:
  [[nodiscard]] static asmjit::Label native(Label label) {
    return asmjit::Label(static_cast<u32>(label));
  }
  [[nodiscard]] Assembler& out() noexcept { return out_; }

  // Each entry becomes its target's signed distance from the table. Until finish() it holds the
  // label, which costs far less than one of AsmJit's relocations.
  void embed_table(const asmjit::Label& table, std::span<const Label> targets) {
    out_.bind(table);
    tables_.push_back({out_.offset(), targets.size()});
    out_.embed(targets.data(), targets.size_bytes());
  }

 private:
  struct Table {
    std::size_t offset;
    std::size_t entries;
  };

  struct Errors final : asmjit::ErrorHandler {
    void handleError(asmjit::Error error, const char* /*message*/,
                     asmjit::BaseEmitter* /*origin*/) override {
      if (first == asmjit::kErrorOk) first = error;
    }

    asmjit::Error first = asmjit::kErrorOk;
  };

  static void check(asmjit::Error error) {
    if (error == asmjit::kErrorOk) return;
    if (error == asmjit::kErrorOutOfMemory) throw std::bad_alloc();
    throw MachineCodeError(std::string("cannot make machine code: ") +
                           asmjit::DebugUtils::errorAsString(error));
  }

  void begin() {
    check(holder_.init(asmjit::Environment(kArch)));
    holder_.setErrorHandler(&errors_);
    check(holder_.attach(&out_));
  }

  Errors errors_;
  asmjit::CodeHolder holder_;
  Assembler out_;
  std::vector<Table> tables_;
};

}  // namespace statelane::recognize
