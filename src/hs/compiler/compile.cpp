// The five compile functions. They refuse what Hyperscan calls a mistake, and accept what it only
// cannot do.
#include <bit>
#include <climits>
#include <unordered_map>

#include "hs/compiler/endings.h"
#include "hs/compiler/errors.h"
#include "hs/compiler/expression.h"
#include "hs/runtime/database.h"
#include "scan/database/distance.h"

namespace statelane::hs {
namespace {

constexpr unsigned kScanModes = HS_MODE_BLOCK | HS_MODE_STREAM | HS_MODE_VECTORED;
constexpr unsigned kHorizons =
    HS_MODE_SOM_HORIZON_LARGE | HS_MODE_SOM_HORIZON_MEDIUM | HS_MODE_SOM_HORIZON_SMALL;
constexpr u64 kCpuFeatures =
    HS_CPU_FEATURES_AVX2 | HS_CPU_FEATURES_AVX512 | HS_CPU_FEATURES_AVX512VBMI;

// The caller's parallel arrays.
struct Expressions {
  const char* const* texts = nullptr;
  const unsigned* flags = nullptr;
  const unsigned* ids = nullptr;
  const hs_expr_ext_t* const* ext = nullptr;
  const std::size_t* literal_lengths = nullptr;
  unsigned count = 0;

  Expression operator[](unsigned index) const {
    Expression expression{.text = texts[index]};
    if (flags != nullptr) expression.flags = flags[index];
    if (ids != nullptr) expression.id = ids[index];
    if (ext != nullptr) expression.ext = ext[index];
    if (literal_lengths != nullptr) expression.literal_length = literal_lengths[index];
    return expression;
  }
};

void check_target(unsigned mode, const hs_platform_info_t* platform) {
  if ((mode & ~(kScanModes | kHorizons)) != 0) throw Refusal("unknown flags in the mode");
  if (!std::has_single_bit(mode & kScanModes)) {
    throw Refusal("the mode needs just one of HS_MODE_BLOCK, HS_MODE_STREAM and HS_MODE_VECTORED");
  }
  if (std::popcount(mode & kHorizons) > ((mode & HS_MODE_STREAM) != 0 ? 1 : 0)) {
    throw Refusal("only HS_MODE_STREAM takes a HS_MODE_SOM_HORIZON_ flag, and only one");
  }
  if (platform == nullptr) return;
  if ((platform->cpu_features & ~kCpuFeatures) != 0) throw Refusal("unknown platform cpu_features");
  if (platform->tune > HS_TUNE_FAMILY_ICX) throw Refusal("unknown platform tune");
}

class PatternList {
 public:
  explicit PatternList(unsigned mode) : mode_(mode) {}

  // Throws Refusal, with no index.
  void add(const Expression& expression) {
    Pattern pattern = pattern_of(with_flags_of_its_id(expression));
    if (has(pattern.flags, Flags::starts) && mode_ == HS_MODE_STREAM) {
      throw Refusal("HS_FLAG_SOM_LEFTMOST in a stream needs a HS_MODE_SOM_HORIZON_ flag");
    }
    if (!has(pattern.flags, Flags::literal | Flags::combination)) check_tree(expression, pattern);
    patterns_.push_back(std::move(pattern));
  }

  [[nodiscard]] const std::vector<Pattern>& patterns() const { return patterns_; }

 private:
  // As in Hyperscan, the first expression with an id decides whether the id is quiet.
  Expression with_flags_of_its_id(Expression expression) {
    const unsigned first = first_flags_.try_emplace(expression.id, expression.flags).first->second;
    if (((first ^ expression.flags) & HS_FLAG_SINGLEMATCH) != 0) {
      throw Refusal("expressions that share an id must all have HS_FLAG_SINGLEMATCH, or none");
    }
    expression.flags ^= (first ^ expression.flags) & HS_FLAG_QUIET;
    return expression;
  }

  void check_tree(const Expression& expression, const Pattern& pattern) {
    const syntax::Parsed parsed = parse_expression(pattern, forest_);
    const syntax::Facts facts = scan::facts_of(pattern, forest_.trees(), parsed);
    if (facts.min_width == 0 && (expression.flags & HS_FLAG_ALLOWEMPTY) == 0 &&
        endings_of(forest_.trees(), parsed.root, has(pattern.flags, Flags::prefilter)).everywhere) {
      throw Refusal("the pattern matches the empty string; HS_FLAG_ALLOWEMPTY permits that");
    }
    check_bounds(pattern, facts);
  }

  unsigned mode_;
  std::vector<Pattern> patterns_;
  std::unordered_map<unsigned, unsigned> first_flags_;  // by id
  syntax::Forest forest_;
};

hs_database* compile(const Expressions& expressions, unsigned mode,
                     const hs_platform_info_t* platform) {
  if (expressions.texts == nullptr) throw Refusal("the expressions are NULL");
  if (expressions.count == 0) throw Refusal("there are no expressions");
  if (expressions.count > INT_MAX) throw Refusal("there are too many expressions");
  check_target(mode, platform);
  PatternList list(mode);
  for (unsigned index = 0; index < expressions.count; ++index) {
    try {
      list.add(expressions[index]);
    } catch (const Refusal& refusal) {
      throw Refusal(refusal.what(), static_cast<int>(index));
    }
  }
  const CompileOptions options{.streams = (mode & HS_MODE_STREAM) != 0};
  return make_database(scan::compile_image(list.patterns(), options), mode & kScanModes);
}

}  // namespace
}  // namespace statelane::hs

namespace hs = statelane::hs;

hs_error_t hs_compile_ext_multi(const char* const* expressions, const unsigned* flags,
                                const unsigned* ids, const hs_expr_ext_t* const* ext,
                                unsigned elements, unsigned mode,
                                const hs_platform_info_t* platform, hs_database_t** db,
                                hs_compile_error_t** error) {
  return hs::compiling(db, error, [&] {
    return hs::compile({expressions, flags, ids, ext, nullptr, elements}, mode, platform);
  });
}

hs_error_t hs_compile_multi(const char* const* expressions, const unsigned* flags,
                            const unsigned* ids, unsigned elements, unsigned mode,
                            const hs_platform_info_t* platform, hs_database_t** db,
                            hs_compile_error_t** error) {
  return hs_compile_ext_multi(expressions, flags, ids, nullptr, elements, mode, platform, db,
                              error);
}

hs_error_t hs_compile(const char* expression, unsigned flags, unsigned mode,
                      const hs_platform_info_t* platform, hs_database_t** db,
                      hs_compile_error_t** error) {
  return hs_compile_multi(expression != nullptr ? &expression : nullptr, &flags, nullptr, 1, mode,
                          platform, db, error);
}

hs_error_t hs_compile_lit_multi(const char* const* expressions, const unsigned* flags,
                                const unsigned* ids, const size_t* lengths, unsigned elements,
                                unsigned mode, const hs_platform_info_t* platform,
                                hs_database_t** db, hs_compile_error_t** error) {
  return hs::compiling(db, error, [&] {
    if (lengths == nullptr) throw hs::Refusal("the lengths are NULL");
    return hs::compile({expressions, flags, ids, nullptr, lengths, elements}, mode, platform);
  });
}

hs_error_t hs_compile_lit(const char* expression, unsigned flags, size_t length, unsigned mode,
                          const hs_platform_info_t* platform, hs_database_t** db,
                          hs_compile_error_t** error) {
  return hs_compile_lit_multi(expression != nullptr ? &expression : nullptr, &flags, nullptr,
                              &length, 1, mode, platform, db, error);
}
