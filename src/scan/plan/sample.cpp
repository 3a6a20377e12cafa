#include "scan/plan/sample.h"

#include <algorithm>

#include "scan/kernels/kernels.h"

namespace statelane::scan {
namespace {

constexpr std::string_view kTypicalText =
    "It was not the first time that they had been there, and she said that he would have to "
    "come with them when all of the other people were gone. But what could you do about it? I "
    "think there is nothing more to be said, because this little thing which we thought so "
    "important should never have happened. After a moment his friend looked at her again and "
    "answered, without any question, that they might still find some place in the house before "
    "night.\nPlease send your information to our company through the following address, and we "
    "will contact you within a day. Click here to read the message or to unsubscribe from this "
    "mailing list. The system is running under a different version, with several new features "
    "for business, service, management and development; only one number has changed over time.\n\n"
    "GET /index.html?id=10&name=value HTTP/1.1\r\nHost: www.example.com\r\nUser-Agent: Mozilla/5.0 "
    "(Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/100.0 Mobile "
    "Safari/537.36\r\nAccept: text/html,application/xml;q=0.9,image/png,*/*;q=0.8\r\n"
    "Accept-Language: en-US,en;q=0.5\r\nAccept-Encoding: gzip, deflate\r\nReferer: "
    "https://www.example.org/page.php\r\nCookie: session=0123456789abcdef\r\nConnection: "
    "keep-alive\r\n\r\nPOST /api/v1/user HTTP/1.0\r\nUser-Agent: Mozilla/4.0 (compatible; Linux; "
    "Android)\r\nHost: example.net\r\nContent-Type: application/x-www-form-urlencoded\r\n\r\n"
    "HTTP/1.1 200 OK\r\nDate: Mon, 01 Jan 2001 00:00:00 GMT\r\nServer: Apache\r\nContent-Type: "
    "text/html; charset=utf-8\r\nContent-Length: 1024\r\nCache-Control: no-cache, max-age=0\r\n"
    "Last-Modified: Tue, 20 Feb 2020 12:30:45 GMT\r\nConnection: close\r\n\r\n"
    "<html><head><title>Home</title><script type=\"text/javascript\" src=\"/static/main.js\">"
    "</script></head>\n<body><div class=\"content\" style=\"color: #000000\"><a href=\"http://"
    "www.example.com/\"><img src=\"images/logo.gif\" width=\"100\" height=\"20\"></a><br>&nbsp;"
    "</div><table><tr><td><font size=\"2\">text</font></td></tr></table></body></html>\n"
    "Return-Path: <user@example.com>\nReceived: from localhost (mail.example.com [127.0.0.1])\n"
    "\tby example.org with ESMTP id 1234 for <admin@example.org>; Wed, 3 Apr 2002 10:11:12 +0000\n"
    "From: user@example.com\nTo: list@example.org\nSubject: Re: test\nMessage-Id: <1@example.com>\n"
    "MIME-Version: 1.0\nContent-Transfer-Encoding: 7bit\n\n"
    "----------------================................________________\n"
    "function get(data, key) {\n        if (data == null) return false;\n        var result = "
    "document.window.string[key];\n        return {\"error\": true, \"file\": \"default\"};\n}\n";

std::vector<u8> typical_bytes() {
  std::vector<u8> bytes(kTypicalText.begin(), kTypicalText.end());
  // Binary formats are mostly small numbers in wide fields.
  for (u8 value = 0; value < 12; ++value) {
    bytes.insert(bytes.end(), 7, 0);
    bytes.push_back(value);
  }
  bytes.insert(bytes.end(), 64, 0);
  bytes.insert(bytes.end(), 16, 0xFF);
  return bytes;
}

}  // namespace

Sample::Sample(Bytes text)
    : text_(text.begin(), text.end()),
      size_(std::max<std::size_t>(1, (text.size() + 511) / 512) * 512) {
  text_.resize(size_ + kPadding);
  for (std::size_t at = text.size(); at < size_; ++at) {
    text_[at] = text.empty() ? 0 : text[(at - text.size()) % text.size()];
  }
  // One byte in eight is taken to be anything, as in compressed data.
  std::array<u32, 256> counts{};
  for (const u8 byte : this->text()) ++counts[byte];
  for (unsigned byte = 0; byte < 256; ++byte) {
    shares_[byte] =
        0.875F * static_cast<float>(counts[byte]) / static_cast<float>(size_) + 0.125F / 256;
  }
  const u32 bits = std::bit_width(size_ - 1) + 1;
  cells_.resize(std::size_t{1} << bits);
  shift_ = 64 - bits;
  for (std::size_t at = 0; at < size_; ++at) {
    const auto bytes = load<u64>(&text_[at]);
    add(bytes & kFour);
    add((bytes & kEight) | kLong);
  }
}

void Sample::add(u64 gram) noexcept {
  Cell& cell = cells_[hash(gram) >> shift_];
  const auto tag = static_cast<u16>(hash(gram) >> 30);
  const u32 wins = u32{cell.tag == tag} | u32{cell.count == 0};
  cell.tag ^= (cell.tag ^ tag) & -wins;
  cell.count += 2 * wins - 1 - u32{cell.count == 0xFFFF};
}

const Sample& Sample::typical() {
  static const Sample kTypical(typical_bytes());
  return kTypical;
}

}  // namespace statelane::scan
