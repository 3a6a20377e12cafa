// Refuses a callback's use of the object that called it.
#pragma once

#include <utility>

#include "statelane/error.h"

namespace statelane {

class InUse {
 public:
  InUse(bool& flag, const char* refusal) : flag_(flag) {
    if (std::exchange(flag, true)) throw Error(refusal);
  }
  InUse(const InUse&) = delete;
  InUse& operator=(const InUse&) = delete;
  ~InUse() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace statelane
