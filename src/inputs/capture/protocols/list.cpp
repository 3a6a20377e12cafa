// The list of protocols. Where two have the same sign for a flow, the earlier one wins.
#include "inputs/capture/protocol.h"

namespace statelane::inputs::capture {

extern const Protocol kIp, kDns, kTls, kSsh, kSmb, kTelnet, kDhcp, kNtp, kSnmp, kSip, kPop3, kImap,
    kSmtp, kFtp, kFtpData, kHttp;

std::span<const Protocol* const> protocols() {
  static constexpr const Protocol* kAll[] = {&kIp,     &kDns,  &kTls, &kHttp,   &kSsh, &kSmb,
                                             &kTelnet, &kDhcp, &kNtp, &kSnmp,   &kSip, &kPop3,
                                             &kImap,   &kSmtp, &kFtp, &kFtpData};
  static_assert(std::size(kAll) <= kServiceLimit);
  return kAll;
}

}  // namespace statelane::inputs::capture
