// Matches come by ascending end, so the combinations that the matches at one offset touch are
// judged when a match at another offset comes, or the scan ends.
//
// Streams complicate that: `a$` is reported a write or two after `a`, at the same offset. So the
// operands that match within Logic::lookahead bytes of a write's end are held in the stream's
// state, one row of bits an offset, until a later write has passed them.
#include "scan/logic/combinations.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "scan/logic/logic.h"

namespace statelane::scan {
namespace {

constexpr std::size_t bytes_for_bits(std::size_t bits) { return (bits + 7) / 8; }

// Where each part of the state starts. One bit for each operand, set once it has matched, is first.
struct StateLayout {
  explicit StateLayout(const Logic& logic)
      : row_size(bytes_for_bits(logic.watchers.size())),
        values(row_size),
        reported(values + bytes_for_bits(logic.combinations.size())),
        last_ends(reported + bytes_for_bits(logic.outputs.size())),
        written(last_ends + sizeof(u64) * logic.shared_outputs),
        rows(written + (logic.lookahead != 0 ? sizeof(u64) : 0)),
        size(rows + row_size * logic.lookahead) {}

  std::size_t row_size;
  std::size_t values;     // a bit for each combination, valid once an operand has matched
  std::size_t reported;   // a bit for each output
  std::size_t last_ends;  // for each shared output
  std::size_t written;    // the stream's offset after the last write
  std::size_t rows;       // a ring of held operands, by offset
  std::size_t size;
};

}  // namespace

struct Combinations::State {
 public:
  explicit State(Logic logic)
      : logic_(std::move(logic)),
        layout_(logic_),
        touches_(logic_.combinations.size()),
        stack_(logic_.most_terms) {
    touched_.reserve(logic_.combinations.size());
  }

  [[nodiscard]] std::size_t size() const noexcept { return layout_.size; }

  void begin(std::span<u8> state, detail::Sink out, u64 written) {
    state_ = state;
    out_ = out;
    forget_touches();  // a scan that was stopped leaves some
    if (logic_.lookahead == 0) return;
    const u64 before = std::min(load<u64>(&state_[layout_.written]), written);
    next_held_ = first_open_after(before);
    held_rows_ = std::min<u64>(before - next_held_ + 1, logic_.lookahead);
    first_open_ = first_open_after(written);
    store(layout_.written, written);
  }

  Next take(const Match& match) {
    if (release_before(std::min(match.end + 1, first_open_)) == Next::stop) return Next::stop;
    if (move_to(match.end) == Next::stop) return Next::stop;
    const auto found = logic_.roles.find(match.id);
    if (found == logic_.roles.end()) return send(match);
    const Logic::Role& role = found->second;
    if (role.operand != Logic::kNone) {
      if (match.end < first_open_) {
        touch(role.operand);
      } else {
        set(row_at(match.end), role.operand, true);
      }
    }
    if (role.output != Logic::kNone) return report(role.output, match.start, match.end);
    return role.quiet ? Next::proceed : send(match);
  }

  Next flush() { return release_before(first_open_) == Next::stop ? Next::stop : judge(); }

  Next finish(u64 size) {
    first_open_ = kWholeInput;
    if (flush() == Next::stop) return Next::stop;
    for (const u32 number : logic_.negative) {
      const Logic::Combination& combination = logic_.combinations[number];
      if (!any_operand_matched(combination) && fire(combination, size) == Next::stop) {
        return Next::stop;
      }
    }
    return Next::proceed;
  }

 private:
  enum class Touch : u8 { none, same_value, new_value };

  [[nodiscard]] bool get(std::size_t part, u32 bit) const {
    return (state_[part + bit / 8] >> (bit % 8) & 1) != 0;
  }
  void set(std::size_t part, u32 bit, bool value) {
    u8& byte = state_[part + bit / 8];
    byte = static_cast<u8>((byte & ~(1U << bit % 8)) | u32{value} << bit % 8);
  }
  void store(std::size_t at, u64 value) { std::memcpy(&state_[at], &value, sizeof value); }
  [[nodiscard]] bool matched(u32 operand) const { return get(0, operand); }
  [[nodiscard]] std::size_t row_at(u64 offset) const {
    return layout_.rows + offset % logic_.lookahead * layout_.row_size;
  }

  // The first offset where an operand may still match, once so many bytes are written.
  [[nodiscard]] u64 first_open_after(u64 written) const {
    if (written == kWholeInput) return kWholeInput;
    return written < logic_.lookahead ? 0 : written - logic_.lookahead + 1;
  }

  Next release_before(u64 limit) {
    for (; held_rows_ != 0 && next_held_ < limit; --held_rows_, ++next_held_) {
      if (move_to(next_held_) == Next::stop) return Next::stop;
      const std::span<u8> row = state_.subspan(row_at(next_held_), layout_.row_size);
      for (std::size_t i = 0; i < row.size(); ++i) {
        for (; row[i] != 0; row[i] &= row[i] - 1) {
          const std::size_t operand = i * 8 + std::countr_zero(row[i]);
          if (operand < logic_.watchers.size()) touch(static_cast<u32>(operand));
        }
      }
    }
    return Next::proceed;
  }

  Next move_to(u64 offset) {
    const Next next = offset == offset_ ? Next::proceed : judge();
    offset_ = offset;
    return next;
  }

  void touch(u32 operand) {
    const Touch how = matched(operand) ? Touch::same_value : Touch::new_value;
    set(0, operand, true);
    for (const u32 number : logic_.watchers[operand]) {
      if (touches_[number] == Touch::none) touched_.push_back(number);
      touches_[number] = std::max(touches_[number], how);
    }
  }

  void forget_touches() {
    for (const u32 number : touched_) touches_[number] = Touch::none;
    touched_.clear();
  }

  Next judge() {
    for (const u32 number : touched_) {
      const Logic::Combination& combination = logic_.combinations[number];
      if (touches_[number] == Touch::new_value) {
        const auto is_true = [this](u32 operand) { return matched(operand); };
        set(layout_.values, number, evaluate_formula(combination.terms, stack_, is_true));
      }
      if (get(layout_.values, number) && fire(combination, offset_) == Next::stop) {
        return Next::stop;
      }
    }
    forget_touches();
    return Next::proceed;
  }

  [[nodiscard]] bool any_operand_matched(const Logic::Combination& combination) const {
    return std::any_of(combination.terms.begin(), combination.terms.end(),
                       [this](const Term& term) {
                         return term.kind == Term::Kind::operand && matched(term.operand);
                       });
  }

  Next fire(const Logic::Combination& combination, u64 end) {
    if (end < combination.min_offset || end > combination.max_offset) return Next::proceed;
    return report(combination.output, 0, end);
  }

  Next report(u32 number, u64 start, u64 end) {
    const Logic::Output& output = logic_.outputs[number];
    const bool again = get(layout_.reported, number);
    if (again && output.first_only) return Next::proceed;
    if (output.shared != Logic::kNone) {
      const std::size_t last_end = layout_.last_ends + sizeof(u64) * output.shared;
      if (again && load<u64>(&state_[last_end]) == end) return Next::proceed;
      store(last_end, end);
    }
    set(layout_.reported, number, true);
    return send({output.id, start, end});
  }

  [[nodiscard]] Next send(const Match& match) const {
    const bool stop = out_.function(match.id, match.start, match.end, 0, out_.context) != 0;
    return stop ? Next::stop : Next::proceed;
  }

  Logic logic_;
  StateLayout layout_;
  std::span<u8> state_;
  detail::Sink out_;

  u64 offset_ = 0;
  std::vector<u32> touched_;    // the combinations with an operand that matches at `offset_`
  std::vector<Touch> touches_;  // for each combination
  std::vector<u8> stack_;

  u64 first_open_ = kWholeInput;
  u64 next_held_ = 0;  // the first of the `held_rows_` offsets that earlier writes left
  u64 held_rows_ = 0;
};

Combinations::Combinations(const std::vector<Pattern>& patterns,
                           const std::function<void(const PatternError&)>& on_error)
    : state_(std::make_unique<State>(logic_of(patterns, on_error))) {}

Combinations::~Combinations() = default;

std::size_t Combinations::state_size() const noexcept { return state_->size(); }

detail::Sink Combinations::begin(std::span<u8> state, detail::Sink out, u64 written) {
  state_->begin(state, out, written);
  return {[](unsigned id, unsigned long long start, unsigned long long end, unsigned /*flags*/,
             void* context) -> int {
            return static_cast<State*>(context)->take({id, start, end}) == Next::stop ? 1 : 0;
          },
          state_.get()};
}

Next Combinations::flush() { return state_->flush(); }

Next Combinations::finish(u64 size) { return state_->finish(size); }

}  // namespace statelane::scan
